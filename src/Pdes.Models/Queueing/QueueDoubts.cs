namespace Pdes.Models.Queueing;

/// <summary>The stations whose queues no run can give a mean, for reasons that theory knows better than the batches.</summary>
sealed class QueueDoubts
{
    const int MostNotes = 5;

    readonly HashSet<Station> growing = [], wild = [];

    /// <summary>Notes what it finds. A span that is repeated has a mean all the same.</summary>
    public QueueDoubts(NetworkModel model, Report report)
    {
        if (report.IsRepeated) return;
        var notes = new List<string>();
        foreach (Station station in model.Stations)
        {
            if (model.Overload.MustGrow(station))
            {
                growing.Add(station);
            }
            else if (model.Overload.MeasuredLoad(station, report) is { } load)
            {
                growing.Add(station);
                notes.Add($"Station {station.Name} was offered a load of about {load:0.##}, "
                    + "so its queue grows without end: it has no steady state.");
            }
            else if (HasWildWaits(station))
            {
                wild.Add(station);
                notes.Add($"The service at {station.Name} has so heavy a tail that its waits have infinite variance, "
                    + "and no run can give their mean an interval. Go by the percentiles.");
            }
        }

        foreach (string note in notes.Take(MostNotes)) report.Note(note);
    }

    public Estimate OfMean(Station station, Estimate mean) =>
        growing.Contains(station) || wild.Contains(station) ? mean.Distrusted() : mean;

    public Estimate OfPercentile(Station station, Estimate percentile) =>
        growing.Contains(station) ? percentile.Distrusted() : percentile;

    /// <summary>A whole queue waits behind one long service, so a wait needs that to have a third moment.</summary>
    static bool HasWildWaits(Station station) =>
        station is { Servers: 1, Capacity: Station.Unlimited, Discipline: not Discipline.Ps, IsPreemptive: false }
        && Array.Exists(station.Flows, flow =>
            flow is { Patience: null, Baulking: null, Service.Distribution: var law } && !law.HasMoment(3));
}
