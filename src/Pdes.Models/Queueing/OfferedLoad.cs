namespace Pdes.Models.Queueing;

/// <summary>Estimates each flow's rate from the traffic equations, to place stations and to check fits.</summary>
static class OfferedLoad
{
    const long WorkBudget = 3_000_000;

    public static void Solve(Network network)
    {
        Station[] stations = network.Stations;
        foreach ((int jobClass, JobClass jobs) in network.Classes.Index())
        {
            double[] open = OpenRates(stations, jobClass);
            double[] closed = ClosedRates(stations, jobClass, jobs);
            foreach (Station station in stations)
            {
                Flow flow = station.Flows[jobClass];
                bool isKnown = flow is not { Service: null, Logged: null } || !network.HasFittedLengths;
                double mostServed = station.Servers / Math.Max(1, isKnown ? flow.MeanService(jobs) : 0);
                flow.Rate = Math.Min(open[station.Index] + closed[station.Index], mostServed);
            }
        }
    }

    /// <summary>
    /// Pushes the arrivals along the routes until next to nothing is left.
    /// If none ever leave, the rates come out very large.
    /// </summary>
    static double[] OpenRates(Station[] stations, int jobClass)
    {
        double[] rates = new double[stations.Length];
        double[] unrouted = Array.ConvertAll(stations, station => station.Flows[jobClass].ArrivalRate);
        double negligible = 1e-12 * unrouted.Sum();
        for (long sweeps = Sweeps(stations, jobClass); sweeps > 0 && unrouted.Sum() > negligible; sweeps--)
        {
            foreach (Station station in stations)
            {
                double rate = unrouted[station.Index];
                rates[station.Index] += rate;
                unrouted[station.Index] = 0;
                foreach ((Station to, double chance) in station.Flows[jobClass].Routes.Choices)
                    unrouted[to.Index] += rate * chance;
            }
        }

        return rates;
    }

    /// <summary>
    /// The visit ratios of the jobs present at the start, scaled so that they would keep as many servers busy.
    /// </summary>
    static double[] ClosedRates(Station[] stations, int jobClass, JobClass jobs)
    {
        double[] visits = Array.ConvertAll(stations, station => (double)station.Flows[jobClass].Jobs);
        long sweeps = visits.Sum() > 0 ? Math.Min(200, Sweeps(stations, jobClass)) : 0;
        double[] next = new double[stations.Length];
        for (long sweep = 0; sweep < sweeps; sweep++)
        {
            // Half stay put each sweep, or jobs on a cycle would go round it for ever.
            for (int index = 0; index < next.Length; index++) next[index] = visits[index] / 2;
            foreach (Station station in stations)
            {
                foreach ((Station to, double chance) in station.Flows[jobClass].Routes.Choices)
                    next[to.Index] += visits[station.Index] / 2 * chance;
            }

            (visits, next) = (next, visits);
        }

        double work = stations.Sum(station => visits[station.Index] * station.Flows[jobClass].MeanService(jobs));
        double scale = work > 0 ? Math.Min(visits.Sum(), stations.Length / 2.0) / work : 0;
        return Array.ConvertAll(visits, share => share * scale);
    }

    static long Sweeps(Station[] stations, int jobClass)
    {
        long workPerSweep = stations.Sum(station => 1L + station.Flows[jobClass].Routes.Choices.Length);
        return Math.Clamp(WorkBudget / workPerSweep, 10, 20_000);
    }
}
