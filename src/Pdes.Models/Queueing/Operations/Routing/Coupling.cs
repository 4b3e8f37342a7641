namespace Pdes.Models.Queueing.Operations;

/// <summary>Finds the stations that must be one LP, as they read each other's state.</summary>
static class Coupling
{
    /// <summary>Each in the order of the scenario. A station that is in none stands alone.</summary>
    public static Station[][] SitesOf(Station[] stations)
    {
        var neighbours = new Dictionary<Station, List<Station>>();
        foreach (Station from in stations)
        {
            foreach (Station to in from.Flows.SelectMany(Watched))
            {
                NeighboursOf(from).Add(to);
                NeighboursOf(to).Add(from);
            }
        }

        var placed = new HashSet<Station>();
        var sites = new List<Station[]>();
        foreach (Station first in stations.Where(station => neighbours.ContainsKey(station) && placed.Add(station)))
        {
            List<Station> site = [first];
            for (int next = 0; next < site.Count; next++) site.AddRange(neighbours[site[next]].Where(placed.Add));
            sites.Add([.. site.OrderBy(station => station.Index)]);
        }

        return [.. sites];

        List<Station> NeighboursOf(Station station)
        {
            neighbours.TryAdd(station, []);
            return neighbours[station];
        }
    }

    static IEnumerable<Station> Watched(Flow flow) => flow.Targets.Where(to => flow.SeeksShortest || to.Blocks);
}
