namespace Pdes.Models.Queueing;

enum Outcome : byte
{
    Served,
    Dropped,
    Evicted,
    Baulked,
    Reneged,
}

/// <summary>The table <c>jobs</c>, with a row for each visit as it ends.</summary>
sealed class VisitLog(RecordTable<VisitLog.Row> table, Label[] classes)
{
    /// <summary>In place of the start of a service that has not begun.</summary>
    public const long Unstarted = -1;

    /// <summary>If given, its table takes the rows, each with the row of the log that its job came from.</summary>
    public (RecordTable<ReplayedRow> Table, Func<long, long?> RowOf)? OfReplay { get; init; }

    /// <summary>The departure may lie ahead.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Write<T>(
        long job, int jobClass, Station station, (long Arrival, long Start, long Departure) times, Outcome outcome,
        ref Context<T> sim)
        where T : unmanaged
    {
        Ticks? start = times.Start == Unstarted ? null : new Ticks(times.Start);
        var row = new Row(job, classes[jobClass], station.Label, times.Arrival, start, times.Departure, outcome);
        if (OfReplay is var (replayed, rowOf)) sim.Record(replayed, new(row, rowOf(job)), at: times.Departure);
        else sim.Record(table, row, at: times.Departure);
    }

    public readonly record struct Row(
        long Job, Label Class, Label Station, Ticks Arrival, Ticks? Start, Ticks Departure, Outcome Outcome);

    public readonly record struct ReplayedRow(
        long Job, Label Class, Label Station, Ticks Arrival, Ticks? Start, Ticks Departure, Outcome Outcome, long? Row)
    {
        public ReplayedRow(Row visit, long? row)
            : this(
                visit.Job, visit.Class, visit.Station, visit.Arrival, visit.Start, visit.Departure, visit.Outcome, row)
        {
        }
    }
}
