namespace Pdes.Models.Queueing;

/// <summary>Notes on keys that have no effect, or not the one that their writer is likely to expect.</summary>
static class IdleKeys
{
    const int MostOfOneKind = 5, Minute = 60;

    public static void Warn(Network network, ScenarioKeys keys)
    {
        Func<Station, string?>[] checks =
        [
            OfCapacity,
            station => OfWhenFull(station, network.HasPriorities),
            station => OfPreemption(station, network.HasPriorities),
            station => keys.HasUnits ? OfRates(station) : null,
            OfLosses,
            OfSpeed,
            OfDelay,
        ];
        foreach (Func<Station, string?> check in checks)
        {
            foreach (string note in network.Stations.Select(check).OfType<string>().Take(MostOfOneKind))
                keys.Warn(note);
        }
    }

    static string? OfCapacity(Station station)
    {
        if (station.Servers == Station.Unlimited || station.Capacity >= station.Servers) return null;
        return $"Station {station.Name} has a capacity of {station.Capacity}, which counts the jobs in service, "
            + $"so only that many of its {station.Servers} servers can ever work. "
            + $"For as many places to wait, set {(long)station.Capacity + station.Servers}.";
    }

    static string? OfWhenFull(Station station, bool hasPriorities)
    {
        if (station.WhenFull == WhenFull.Drop) return null;
        if (station.Capacity == Station.Unlimited)
            return $"Station {station.Name} has no capacity, so it is never full and 'when_full' does nothing.";
        bool canChoose = station.Blocks || station.Joins || (hasPriorities && station.Discipline != Discipline.Ps);
        return canChoose ? null : $"No job at station {station.Name} outranks another, so 'when_full' does nothing.";
    }

    static string? OfLosses(Station station)
    {
        if (station is { DropsTo: not null, Capacity: Station.Unlimited })
            return $"Station {station.Name} has no capacity, so it drops no job and 'on_drop' does nothing.";
        return station is { HasImpatientJobs: true, Servers: Station.Unlimited, Shifts: null }
            ? $"No job waits at station {station.Name}, so 'patience' does nothing."
            : null;
    }

    static string? OfPreemption(Station station, bool hasPriorities)
    {
        bool canInterrupt =
            station.Discipline == Discipline.Lcfs || (station.Discipline == Discipline.Fcfs && hasPriorities);
        if (!station.IsPreemptive || canInterrupt) return null;
        return $"No job at station {station.Name} outranks another, so 'preemptive' does nothing.";
    }

    /// <summary>Rates for steps of milliseconds are likely to be meant per second.</summary>
    static string? OfRates(Station station)
    {
        bool lacksPer = station.Flows.Any(flow =>
            flow.Rates is { HasPer: false, Cycle: var cycle } && cycle.Ends[^1] >= Minute * cycle.Count);
        if (!lacksPer) return null;
        return $"The rates of station {station.Name} have no 'per', so they are arrivals per second. "
            + "For arrivals per hour, add per = \"1h\" beside them.";
    }

    static string? OfSpeed(Station station)
    {
        if (station.Replay?.Rows.Service is null) return null;
        if (Array.Find(station.Flows, flow => flow is { Service: null, Speed: not 1 }) is not { } sped) return null;
        return $"The 'speed' of station {station.Name} does not apply to the first visit of a job from its log, whose "
            + "column is taken as a time. "
            + $"If it holds sizes, add service_unit = \"{1 / sped.Speed:G6}s\" to the trace.";
    }

    static string? OfDelay(Station station)
    {
        if (station.Delay is not { MeanTicks: > 0 } || station.Flows.Any(flow => flow.Targets.Any())) return null;
        return $"The 'delay' of station {station.Name} is in no metric, as its jobs leave the network when their "
            + "service ends. To count it in the sojourn, route them to a last station with unlimited servers.";
    }
}
