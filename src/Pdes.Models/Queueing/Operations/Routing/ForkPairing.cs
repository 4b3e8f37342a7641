namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// Follows the ways that jobs can take, to learn how many parts each join waits for. So a job need not carry its forks.
/// </summary>
static class ForkPairing
{
    // Forks that are never joined would pile up without end.
    const int MostNested = 6;

    /// <param name="reject">Takes a joining station that cannot work, and why.</param>
    public static void Apply(Station[] stations, Action<Station, string> reject)
    {
        if (!Array.Exists(stations, station => station.Joins)) return;
        var seen = new HashSet<Place>();
        var unvisited = new Queue<Place>();
        foreach (Station station in stations)
        {
            foreach ((int jobClass, Flow flow) in station.Flows.Index())
                if (IsEntry(station, flow, jobClass)) Visit(station, jobClass, open: null);
        }

        while (unvisited.TryDequeue(out Place? place))
        {
            (Station station, int came, Forks? open) = place;
            Flow flow = station.Flows[came];
            if (station.DropsTo is { } fallback) Enter(station, fallback, came, open);
            if (flow.RenegesTo is { } refuge) Enter(station, refuge, came, open);
            foreach (int jobClass in ClassesAfter(flow, came))
            {
                Flow onward = station.Flows[jobClass];
                Forks? after = onward.Fork is [] ? open : new(onward.Fork.Length, open?.Innermost(MostNested - 1));
                foreach (Station to in onward.Targets) Enter(station, to, jobClass, after);
            }
        }

        void Visit(Station station, int jobClass, Forks? open)
        {
            var place = new Place(station, jobClass, open);
            if (seen.Add(place)) unvisited.Enqueue(place);
        }

        void Enter(Station from, Station to, int jobClass, Forks? open)
        {
            if (!to.Joins)
            {
                Visit(to, jobClass, open);
            }
            else if (open is null)
            {
                reject(to, $"a job that no fork has parted can come here from station {from.Name}");
            }
            else if (to.Parts != 0 && to.Parts != open.Parts)
            {
                reject(to, $"jobs come here in {to.Parts} parts and in {open.Parts}. Give each fork its own join");
            }
            else
            {
                to.Parts = open.Parts;
                Visit(to, jobClass, open.Outer);
            }
        }
    }

    static bool IsEntry(Station station, Flow flow, int jobClass) =>
        flow is not { Arrivals: null, Jobs: 0 }
        || (station.Replay?.ClassOfLabel ?? station.Fitted?.ClassOfLabel)?.DefaultIfEmpty().Contains(jobClass) == true;

    static IEnumerable<int> ClassesAfter(Flow flow, int present)
    {
        IEnumerable<int> others = flow.Becomes?.Changes.Select(change => change.Class) ?? [];
        return flow.Becomes is { MayKeep: false } ? others : others.Append(present);
    }

    sealed record Place(Station Station, int Class, Forks? Open);

    /// <summary>The forks that a part has come through since their joins, the latest first.</summary>
    sealed record Forks(int Parts, Forks? Outer)
    {
        public Forks? Innermost(int count) => count == 0 ? null : new(Parts, Outer?.Innermost(count - 1));
    }
}
