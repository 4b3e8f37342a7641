namespace Pdes.Models.Queueing;

/// <summary>What a station's jobs add to the importance of a loss, there or downstream.</summary>
/// <param name="MostJobs">More than so many bring that loss no nearer.</param>
readonly record struct JobWorth(double PerJob, int MostJobs)
{
    [MethodImpl(AggressiveInlining)]
    public double Of(int present) => PerJob * Math.Min(present, MostJobs);
}

/// <summary>
/// Weighs each station's jobs for the loss at one station, as if the network were Jackson's. A job at the target is
/// worth log(1 / load). One upstream is worth what it will be where it goes next, but no more than the same figure of
/// its own station: a slow station fills first, and then empties into the target.
/// </summary>
static class LossImportance
{
    const int MostSweeps = 200;

    // An overflow station fills only while the one before it is full, however often that is.
    const double LeastWorthOfOverflow = 0.2;

    public static void Weigh(Network network, Station target)
    {
        Station[] stations = network.Stations;
        double[] arriving = Array.ConvertAll(stations, ArrivalRate);
        foreach (Station station in stations)
            if (station.DropsTo is { } fallback) arriving[fallback.Index] += ArrivalRate(station) / 2;
        double[] serving = Array.ConvertAll(stations, station => Servers(station) / MeanService(station, network));

        foreach (Station station in stations) station.Worth = default;
        double perJob = target.Fitted?.Weigh(target, network) ?? Rarity(target);
        target.Worth = new(Math.Max(perJob, 1.0 / target.Capacity), target.Capacity);
        Station[] overflowing = Array.FindAll(stations, station => station != target && OverflowsTo(target, station));
        foreach (Station station in overflowing)
            station.Worth = new(Math.Max(Rarity(station), LeastWorthOfOverflow), station.Capacity);

        // In a closed network a job upstream is only one that is not at the target.
        if (!stations.Any(station => station.HasArrivals)) return;
        double spare = serving[target.Index] - arriving[target.Index];
        double drain = Math.Max(spare, serving[target.Index] / target.Capacity);
        double climbTime = target.Capacity / drain;
        Station[] others = [.. stations.Except(overflowing).Where(station => station != target).Reverse()];
        for (int sweep = 0; sweep < Math.Min(MostSweeps, 4 * stations.Length); sweep++)
            foreach (Station station in others) station.Worth = Upstream(station);

        double Rarity(Station station) =>
            Logarithm(serving[station.Index] / Math.Max(arriving[station.Index], 1e-6 * serving[station.Index]));

        JobWorth Upstream(Station station)
        {
            // A job that would come only after the climb is over adds nothing to it.
            double stay = MeanService(station, network) + (station.Delay?.MeanTicks ?? 0);
            double factor = 1 + MeanGrowthOnLeaving(station) * climbTime / (climbTime + stay);
            if (station.Servers == Station.Unlimited) return new(Logarithm(factor), int.MaxValue);

            double builtUp = Math.Max(0, arriving[station.Index] * factor - serving[station.Index]) * climbTime;
            double most = builtUp + 2 * Math.Sqrt(target.Capacity) + station.Servers;
            return new(Math.Clamp(Rarity(station), 0, Logarithm(factor)), (int)Math.Min(most, int.MaxValue));
        }
    }

    static double ArrivalRate(Station station) => station.Flows.Sum(flow => flow.Rate);

    static int Servers(Station station) => Math.Min(station.Servers, station.Capacity);

    static double MeanService(Station station, Network network) => Math.Max(1, MeanOverClasses(
        station, jobClass => station.Flows[jobClass].MeanService(network.Classes[jobClass])));

    /// <summary>The mean of exp(worth) - 1 over where its jobs go next.</summary>
    static double MeanGrowthOnLeaving(Station station) => MeanOverClasses(station, jobClass =>
        station.Flows[jobClass].Routes.Choices
            .Sum(choice => choice.Chance * (Exponential(choice.To.Worth.PerJob) - 1)));

    static double MeanOverClasses(Station station, Func<int, double> ofClass)
    {
        double all = ArrivalRate(station);
        double ShareOf(Flow flow) => all > 0 ? flow.Rate / all : 1.0 / station.Flows.Length;
        return station.Flows.Select((flow, jobClass) => ShareOf(flow) * ofClass(jobClass)).Sum();
    }

    static bool OverflowsTo(Station target, Station station)
    {
        var passed = new HashSet<Station>();
        for (Station? next = station.DropsTo; next is not null && passed.Add(next); next = next.DropsTo)
            if (next == target) return true;
        return false;
    }

    // Square roots and products are the same on every host, which Math.Log and Math.Exp are not.
    static double Logarithm(double value)
    {
        for (int halving = 0; halving < 12; halving++) value = Math.Sqrt(value);
        return (value - 1) * (1 << 12);
    }

    static double Exponential(double logarithm)
    {
        double value = 1 + logarithm / (1 << 12);
        for (int doubling = 0; doubling < 12; doubling++) value *= value;
        return value;
    }
}
