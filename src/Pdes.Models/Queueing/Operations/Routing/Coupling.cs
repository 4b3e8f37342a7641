namespace Pdes.Models.Queueing.Operations;

/// <summary>Finds the stations that must be one LP, as they read each other's state.</summary>
static class Coupling
{
    /// <summary>Each in the order of the scenario. A station that is in none stands alone.</summary>
    public static Station[][] SitesOf(Station[] stations)
    {
        (Station From, Station To)[] looks =
            [.. stations.SelectMany(from => from.Flows.SelectMany(Watched).Select(to => (from, to)))];
        ILookup<Station, Station> neighbours = looks
            .Concat(looks.Select(look => (From: look.To, To: look.From)))
            .ToLookup(look => look.From, look => look.To);

        var placed = new HashSet<Station>();
        var sites = new List<Station[]>();
        foreach (Station first in stations.Where(station => neighbours.Contains(station) && placed.Add(station)))
        {
            List<Station> site = [first];
            for (int next = 0; next < site.Count; next++) site.AddRange(neighbours[site[next]].Where(placed.Add));
            sites.Add([.. site.OrderBy(station => station.Index)]);
        }

        return [.. sites];
    }

    static IEnumerable<Station> Watched(Flow flow) => flow.Targets.Where(to => flow.SeeksShortest || to.Blocks);
}
