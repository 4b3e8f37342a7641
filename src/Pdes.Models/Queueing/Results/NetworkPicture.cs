using System.Globalization;

namespace Pdes.Models.Queueing;

/// <summary>The stations with their loads, and the ways between them.</summary>
static class NetworkPicture
{
    const int MostStations = 60;

    public static void Draw(Report report, Network network)
    {
        if (network.Stations.Length > MostStations)
        {
            // A report only counts so many, to say why it has no drawing.
            foreach (Station station in network.Stations) report.AddNode(station.Name, load: null, "");
            return;
        }

        foreach (Station station in network.Stations)
            report.AddNode(station.Name, NetworkMetrics.Utilization(station, report).Value, Staff(station));
        foreach (Station station in network.Stations)
        {
            if (station.Replay is not null || station.HasArrivals) report.AddEdge(null, station.Name, "");
            foreach (var way in station.Flows.SelectMany(WaysOf).GroupBy(way => way.To, way => way.Label))
            {
                string[] labels = [.. way.Distinct()];
                bool isOfAll = labels.Length == 1 && way.Count() >= station.Flows.Length;
                report.AddEdge(station.Name, way.Key?.Name, isOfAll ? labels[0] : "by class");
            }

            if (station.DropsTo is { } fallback) report.AddEdge(station.Name, fallback.Name, "dropped");
            foreach (Station refuge in station.Flows.Select(flow => flow.RenegesTo).OfType<Station>().Distinct())
                report.AddEdge(station.Name, refuge.Name, "impatient");
        }
    }

    static IEnumerable<(Station? To, string Label)> WaysOf(Flow flow)
    {
        foreach (Station to in flow.Fork) yield return (to, "fork");
        foreach ((Station to, double chance) in flow.Routes.Choices)
            yield return (to, flow.SeeksShortest ? "if shortest" : Percent(chance));
        if (flow.CanLeave) yield return (null, Percent(flow.Routes.ChanceOfLeaving));
    }

    static string Percent(double chance) => chance < 1 ? chance.ToString("0.##%", CultureInfo.InvariantCulture) : "";

    static string Staff(Station station) => station switch
    {
        { Servers: Station.Unlimited, Shifts.Counts: var counts } when counts.Min() < Station.Unlimited =>
            $"{counts.Min()} to unlimited servers",
        { Servers: Station.Unlimited } => "unlimited servers",
        { Shifts.Counts: var counts } => $"{counts.Min()} to {counts.Max()} servers",
        { Servers: 1 } => "1 server",
        _ => $"{station.Servers} servers",
    };
}
