namespace Pdes.Scenarios;

/// <summary>A trace, and the table that asked for it.</summary>
sealed record DefinedTrace(Recording Recording, ScenarioKeys Table);

/// <summary>Holds a trace against the run's span and tick, which are known only once the whole scenario has been read.</summary>
static class TraceSpan
{
    // A tenth of the run without arrivals bends every mean over time.
    const double IdleShare = 0.1, GapsOfChance = 5;
    const int TicksPerDuration = 100;

    /// <summary>Returns the trace's summary with what the run makes of it.</summary>
    /// <param name="shortestMean">Of the scenario's durations, in ticks.</param>
    public static DataSummary Check(DefinedTrace trace, RunSettings run, double shortestMean)
    {
        Recording recording = trace.Recording;
        DataSummary summary = recording.Summary;
        long rowsInRun = recording.CountBefore(run.End);
        (double end, double warmup) = (run.Time.ToTime(run.End), run.Time.ToTime(run.Warmup));
        string first = DataSummary.Show(summary.Min), last = DataSummary.Show(summary.Max), shownEnd = DataSummary.Show(end);
        if (rowsInRun == 0)
        {
            trace.Table.Reject("start", $"the first row of '{summary.File}' is at {first}, and the run ends at {shownEnd}. "
                + "Set start to the time in the file that is to be 0, or to \"first\". If the times are in another unit, set 'unit'");
        }

        double slack = IdleShare * (end - warmup), meanGap = (summary.Max - summary.Min) / summary.Rows;
        var notes = new List<string>();
        if (end - summary.Max > Math.Max(slack, GapsOfChance * meanGap) && !run.FindsEnd)
            notes.Add($"It ends at {last}, long before the run's end of {shownEnd}, so means over time count the silence after it.");
        if (summary.Min - warmup > Math.Max(slack, GapsOfChance * meanGap))
            notes.Add($"It begins only at {first}, so means over time count the silence before it. See 'start'.");
        if (shortestMean < TicksPerDuration && recording.IsFinerThanTick())
            notes.Add($"Its times were rounded to the tick of {DataSummary.Show(run.Time.Tick)}, which is coarse beside the shortest duration. Set a smaller tick.");
        if (Math.BitIncrement(Math.Min(summary.Max, end)) - Math.Min(summary.Max, end) > Math.Max(run.Time.Tick, run.Time.ToTime(shortestMean) / TicksPerDuration))
            notes.Add("Its times lie so far from 0 that they lose their last digits. Set start = \"first\".");

        return summary with { RowsPastEnd = summary.Rows - rowsInRun, Notes = [.. summary.Notes, .. notes.Select(note => $"{summary.File}: {note}")] };
    }
}
