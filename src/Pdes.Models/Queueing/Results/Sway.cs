using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Finds the metrics that bursts in the draws of one law would change.</summary>
static class Sway
{
    /// <summary>All but those of the stations that its jobs cannot reach, or at which nobody waits.</summary>
    public static Predicate<string> Of(Distribution law, Network network)
    {
        bool Draws(Station station) => station.Flows
            .SelectMany(flow => new[] { flow.Arrivals, flow.Service, flow.Patience })
            .Concat([station.Delay, station.Breakdowns?.Every, station.Breakdowns?.Repair])
            .Any(duration => duration?.Distribution == law);

        HashSet<Station> known = [.. Features.Downstream(network.Stations.Where(Draws))];

        // A class's length goes everywhere, and blocking works upstream.
        if (known.Count == 0 || Coupling.SitesOf(network.Stations) is not []) known = [.. network.Stations];
        known.RemoveWhere(station => station is { Servers: Station.Unlimited, Capacity: Station.Unlimited });
        string[] spared = [.. network.Stations.Except(known).Select(station => $"{station.Name}.")];
        return metric =>
            known.Count > 0 && !Array.Exists(spared, start => metric.StartsWith(start, StringComparison.Ordinal));
    }
}
