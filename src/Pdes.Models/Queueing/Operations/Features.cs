namespace Pdes.Models.Queueing.Operations;

sealed record Breakdowns(Duration Every, Duration Repair)
{
    public double Availability => Every.Distribution.Mean / (Every.Distribution.Mean + Repair.Distribution.Mean);
}

/// <summary>A log of arrivals.</summary>
/// <param name="ClassOfLabel">Empty if its rows have no classes.</param>
sealed record Replay(Recording Rows, int[] ClassOfLabel);

/// <summary>What the chances leave over keeps its class.</summary>
sealed record ClassChange((int Class, double Chance)[] Changes)
{
    public bool MayKeep { get; } = Changes.Sum(change => change.Chance) < 1 - Routes.Slack;

    public int Pick(int present, ref RandomStream random)
    {
        double left = random.NextDouble();
        foreach ((int jobClass, double chance) in Changes)
        {
            left -= chance;
            if (left < 0) return jobClass;
        }

        return MayKeep ? present : Changes[^1].Class;
    }
}

/// <summary>What a network asks for that the fast stations cannot do.</summary>
static class Features
{
    const int MostPeriods = 2000;

    /// <summary>As users know it; null if the station has none.</summary>
    public static string? FirstOf(Station station) => ClockOf(station) ?? station switch
    {
        { Replay: not null } => "a log of arrivals",
        { Fitted.HasServices: true, Flows: [{ Logged: null }, ..] } => "logged services beside other jobs",
        { Servers: 0 } => "a station without servers",
        { WhenFull: WhenFull.Block } => "blocking",
        { WhenFull: WhenFull.Evict or WhenFull.Displace } => "eviction",
        { Breakdowns: not null } => "breakdowns",
        { Joins: true } => "a join",
        _ => station.Flows.Select(FirstOf).FirstOrDefault(found => found is not null),
    };

    public static string? ClockOf(Station station)
    {
        if (station.Shifts is not null) return "shifts";
        return Array.Exists(station.Flows, flow => flow.Rates is not null) ? "rates that vary" : null;
    }

    /// <summary>Whether it gets any but the first visits of those from its own log.</summary>
    public static bool HasOtherJobs(Station station, Station[] all) =>
        Array.Exists(station.Flows, flow => flow is not { Arrivals: null, Jobs: 0 })
        || all.SelectMany(Receivers).Contains(station);

    /// <summary>The stations that take its lost jobs at once.</summary>
    public static IEnumerable<Station> Fallbacks(Station station) =>
        station.Flows.Select(flow => flow.RenegesTo).Append(station.DropsTo).OfType<Station>().Distinct();

    public static IEnumerable<Station> Targets(Station station) =>
        station.Flows.SelectMany(flow => flow.Targets).Distinct();

    public static IEnumerable<Station> Receivers(Station station) => Targets(station).Union(Fallbacks(station));

    /// <summary>Those stations, and all that their jobs can reach.</summary>
    public static List<Station> Downstream(IEnumerable<Station> first)
    {
        List<Station> found = [.. first];
        HashSet<Station> known = [.. found];
        for (int next = 0; next < found.Count; next++) found.AddRange(Receivers(found[next]).Where(known.Add));
        return found;
    }

    /// <summary>
    /// The longest cycle, cut wherever a schedule steps that fits into it, unless that makes too many periods.
    /// Null if there is no schedule, or if the longest alone has too many.
    /// </summary>
    public static Cycle? PeriodsOf(Station[] stations)
    {
        Cycle[] cycles = [.. stations.SelectMany(CyclesOf).OrderByDescending(cycle => cycle.Ends[^1])];
        if (cycles is not [{ Count: <= MostPeriods } longest, ..]) return null;
        decimal length = longest.Ends[^1];
        SortedSet<decimal> ends = [.. longest.Ends];
        foreach (Cycle cycle in cycles.Where(cycle => cycle.Ends[^1] * MostPeriods >= length * cycle.Count))
        {
            if (length % cycle.Ends[^1] != 0) continue;
            decimal[] own = [.. Enumerable.Range(0, (int)(length / cycle.Ends[^1]))
                .SelectMany(turn => cycle.Ends.Select(end => turn * cycle.Ends[^1] + end))];
            if (ends.Count + own.Count(end => !ends.Contains(end)) <= MostPeriods) ends.UnionWith(own);
        }

        return new([.. ends]);
    }

    static IEnumerable<Cycle> CyclesOf(Station station) =>
        station.Flows.Select(flow => flow.Rates?.Cycle).Prepend(station.Shifts?.Cycle).OfType<Cycle>();

    static string? FirstOf(Flow flow) => flow switch
    {
        { SeeksShortest: true } => "routing to the shortest queue",
        { Fork: not [] } => "a fork",
        { Becomes: not null } => "a change of class",
        { RenegesTo: not null } => "on_renege",
        _ => null,
    };
}
