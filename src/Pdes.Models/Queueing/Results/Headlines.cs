namespace Pdes.Models.Queueing;

/// <summary>Picks what a reader should see first.</summary>
static class Headlines
{
    public static void Choose(Report report, Network network)
    {
        Station[] stations = network.Stations;
        Station? promising = Array.Find(stations, station => station.AnswerWithin is not null);
        Station? losing =
            Array.Find(stations, station => station is { Capacity: not Station.Unlimited, Blocks: false });
        Station? impatient = Array.Find(stations, station => station.HasImpatientJobs);
        if (promising is not null) report.Lead($"{promising.Name}.service_level");
        else report.Lead(losing is null ? $"{stations[0].Name}.mean_response" : $"{losing.Name}.loss_probability");

        // Where callers hang up or have been promised an answer, a rare loss is a side issue.
        Station? waitedAt = promising ?? impatient;
        if (promising is not null) report.Highlight($"{promising.Name}.service_level");
        if (impatient is not null) report.Highlight($"{impatient.Name}.renege_probability");
        if (waitedAt is not null) report.Highlight($"{waitedAt.Name}.mean_wait");
        if (losing is not null && (waitedAt is null || !NetworkMetrics.HasFewDrops(losing, report)))
            report.Highlight($"{losing.Name}.loss_probability");
        if (waitedAt is not null) return;

        if (stations.Length > 1 && network.Sojourns is not null) report.Highlight("mean_sojourn");
        else report.Highlight($"{stations[0].Name}.mean_response");
        report.Highlight(network.Sojourns is null ? $"{stations[0].Name}.throughput" : "sojourn_p95");
    }
}
