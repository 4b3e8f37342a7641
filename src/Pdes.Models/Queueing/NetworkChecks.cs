namespace Pdes.Models.Queueing;

/// <summary>What a network may do, but hardly is meant to.</summary>
static class NetworkChecks
{
    const int MostWarnings = 5;

    public static void Warn(Network network, ScenarioKeys keys)
    {
        IdleKeys.Warn(network, keys);
        if (IsFedUnseen(network)) return;
        for (int jobClass = 0; jobClass < network.Classes.Length; jobClass++)
        {
            List<Station> closed = ClosedPart(network, jobClass);
            if (closed.Find(station => station.Flows[jobClass].Routes.ChanceOfLeaving > 0) is not { } leak) continue;
            keys.Warn($"The routes of station {leak.Name} add up to "
                + $"{1 - leak.Flows[jobClass].Routes.ChanceOfLeaving:0.######}, "
                + "so jobs leave a network that nothing enters, and it runs empty.");
        }
    }

    /// <summary>Whether a drop is a loss depends on the run.</summary>
    public static void NoteLostJobs(Network network, Report report)
    {
        if (network.Stations.Any(station => station.HasArrivals)) return;
        Station? leak = Array.Find(network.Stations, station => LostForGood(station, report) > 0);
        bool isClosed = leak is not null && !IsFedUnseen(network)
            && Enumerable.Range(0, network.Classes.Length).Any(jobClass => ClosedPart(network, jobClass).Count > 0);
        if (isClosed)
            report.Note($"This closed network lost jobs for good at station {leak!.Name}, "
                + "so it went on with fewer than it began with.");
    }

    public static void NoteIdleJoins(Network network, Report report)
    {
        IEnumerable<Station> idle =
            network.Stations.Where(station => station.Joins && report[station.Accounts.Arrivals].Total == 0);
        foreach (Station station in idle.Take(MostWarnings))
            report.Note($"No job was joined at station {station.Name}. Check that every part of the fork leads there.");
    }

    /// <summary>Whether a class may get jobs without arrivals of its own.</summary>
    static bool IsFedUnseen(Network network) =>
        network.HasLogs || network.HasFits || network.Flows.Any(flow => flow is not { Becomes: null, Fork: [] });

    static double LostForGood(Station station, Report report) =>
        report[station.Accounts.Baulks].Total
        + (Array.TrueForAll(station.Flows, flow => flow.RenegesTo is null) ? report[station.Accounts.Reneges].Total : 0)
        + (station.DropsTo is null ? report[station.Accounts.Drops].Total : 0);

    /// <summary>
    /// The stations that a class reaches, if it has no arrivals and its jobs can go round; otherwise none.
    /// </summary>
    static List<Station> ClosedPart(Network network, int jobClass)
    {
        if (Array.Exists(network.Stations, station => station.Flows[jobClass].Arrivals is not null)) return [];
        List<Station> reached = [.. network.Stations.Where(station => station.Flows[jobClass].Jobs > 0)];
        int[] routesIn = new int[network.Stations.Length];
        for (int next = 0; next < reached.Count; next++)
        {
            foreach ((Station to, _) in reached[next].Flows[jobClass].Routes.Choices)
            {
                if (routesIn[to.Index] == 0 && to.Flows[jobClass].Jobs == 0) reached.Add(to);
                routesIn[to.Index]++;
            }
        }

        // Take away the stations that nothing leads to. Those on a cycle stay.
        List<Station> taken = reached.FindAll(station => routesIn[station.Index] == 0);
        for (int next = 0; next < taken.Count; next++)
        {
            foreach ((Station to, _) in taken[next].Flows[jobClass].Routes.Choices)
            {
                routesIn[to.Index]--;
                if (routesIn[to.Index] == 0) taken.Add(to);
            }
        }

        return taken.Count < reached.Count ? reached : [];
    }
}
