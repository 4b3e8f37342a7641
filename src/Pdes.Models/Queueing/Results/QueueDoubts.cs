using static Pdes.Models.Queueing.NetworkMetrics;

namespace Pdes.Models.Queueing;

/// <summary>
/// The stations whose queues this run cannot give a mean, for reasons that theory knows better than the batches.
/// </summary>
sealed class QueueDoubts
{
    // Long draws that are commoner than this show in the batches.
    const double RareDraw = 100;

    readonly HashSet<Station> growing = [], wild = [], unfinished;

    /// <summary>Notes what it finds. A span that is repeated has a mean all the same.</summary>
    public QueueDoubts(Network network, Report report)
    {
        unfinished = [.. network.Stations.Where(station => Uncounted.LeftManyWaiting(station, network, report))];
        foreach (string note in Uncounted.Notes(network, unfinished, report).Take(MostNotes)) report.Note(note);
        if (report.IsRepeated) return;
        var notes = new List<string>();
        foreach (Station station in network.Stations)
        {
            if (network.Overload.MustGrow(station))
            {
                growing.Add(station);
            }
            else if (network.Overload.MeasuredLoad(station, report) is { } load)
            {
                growing.Add(station);
                notes.Add($"Station {station.Name} was offered a load of about {load:0.##}, "
                    + "so its queue grows without end: it has no steady state.");
            }
            else if (DoubtOfTail(station, report[station.Accounts.Departures].Total) is { } note)
            {
                wild.Add(station);
                notes.Add(note);
            }
        }

        foreach (string note in notes.Take(MostNotes)) report.Note(note);
    }

    public Estimate OfMean(Station station, Estimate mean) =>
        growing.Contains(station) || wild.Contains(station) ? mean.Distrusted() : mean;

    public Estimate OfMeanTime(Station station, Estimate mean) =>
        OfMean(station, unfinished.Contains(station) ? mean.Distrusted() : mean);

    public Estimate OfPercentile(Station station, Estimate percentile) =>
        growing.Contains(station) || unfinished.Contains(station) ? percentile.Distrusted() : percentile;

    /// <summary>Any one station spoils the time in the whole network.</summary>
    public Estimate OfWholeMean(Estimate mean) => OfWholePercentile(wild.Count > 0 ? mean.Distrusted() : mean);

    /// <inheritdoc cref="OfWholeMean"/>
    public Estimate OfWholePercentile(Estimate percentile) =>
        growing.Count + unfinished.Count > 0 ? percentile.Distrusted() : percentile;

    /// <summary>
    /// A whole queue waits behind one long service, so the mean wait goes by the service's mean square.
    /// </summary>
    static string? DoubtOfTail(Station station, double served)
    {
        if (station is not { Servers: 1, Capacity: Station.Unlimited }) return null;
        if (station.Discipline == Discipline.Ps || station.IsPreemptive) return null;
        foreach (Flow flow in station.Flows)
        {
            if (flow is not { Patience: null, Baulking: null, Service.Distribution: var law }) continue;

            // Without a second moment, the whole run is in doubt.
            if (law.HasMoment(2) && !law.HasMoment(3))
            {
                return $"The service at {station.Name} has so heavy a tail that its waits have infinite variance, "
                    + "and no run can give their mean an interval. Go by the percentiles.";
            }

            // The rarer they are, the more they differ among themselves, and the more of them it takes.
            double rarity = law.RarityOfLongDraws;
            double needed = 2 * Math.Sqrt(rarity) * rarity;
            if (rarity > RareDraw && served > 0 && served < needed)
            {
                return $"The mean wait at {station.Name} is decided by rare long services, and the run has met too "
                    + $"few of them. Run until it has served {needed:N0} jobs.";
            }
        }

        return null;
    }
}
