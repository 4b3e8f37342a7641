using Pdes.Scenarios;
using static Pdes.Scenarios.DataSummary;

namespace Pdes.Modeling;

/// <summary>A trace, and the table that asked for it.</summary>
sealed record DefinedTrace(Recording Recording, ScenarioKeys Table);

/// <summary>Holds a trace against the run's span and tick, which are known once the whole scenario is read.</summary>
static class TraceSpan
{
    // A tenth of the run without arrivals bends every mean over time, unless gaps as long are common.
    const double IdleShare = 0.1, GapsOfChance = 5;
    const int TicksPerDuration = 100, SecondsInDay = 86_400;

    /// <summary>Returns the trace's summary with what the run makes of it.</summary>
    /// <param name="shortestMean">Of the scenario's durations, in ticks.</param>
    /// <param name="clock">See <see cref="IRestrictedModel.Clock"/>.</param>
    public static DataSummary Check(DefinedTrace trace, RunSettings run, double shortestMean, string? clock)
    {
        DataSummary summary = trace.Recording.Summary;
        long rowsInRun = trace.Recording.CountBefore(run.End);
        if (rowsInRun == 0)
        {
            trace.Table.Reject("start", $"the first row of '{summary.File}' is at {Show(summary.Min)}, "
                + $"and the run ends at {Show(run.Time.ToTime(run.End))}. Set start to the time in the file that is "
                + "to be 0, or to \"first\". If the times are in another unit, set 'unit'");
        }

        string[] notes =
        [
            .. OnStart(trace, run, clock),
            .. OnSilence(summary, run, followsClock: clock is not null),
            .. OnRounding(trace.Recording, run, shortestMean),
        ];
        return summary with
        {
            RowsPastEnd = summary.Rows - rowsInRun,
            Notes = [.. summary.Notes, .. notes.Select(note => $"{summary.File}: {note}")],
        };
    }

    static IEnumerable<string> OnStart(DefinedTrace trace, RunSettings run, string? clock)
    {
        if (clock is not null && trace.Recording.CountsFromFirstRow && !trace.Table.Has("start"))
        {
            yield return $"Its first row was taken as time 0 of the {clock}. "
                + "If they begin at midnight, set start = \"00:00\"; to keep this, set start = \"first\".";
        }

        if (trace.Recording.CountBefore(run.Warmup) == trace.Recording.Count)
            yield return "All its rows lie in the warm-up, so none of them is measured. Set warmup = 0.";
    }

    static IEnumerable<string> OnSilence(DataSummary trace, RunSettings run, bool followsClock)
    {
        double end = run.Time.ToTime(run.End), warmup = run.Time.ToTime(run.Warmup);
        double meanGap = (trace.Max - trace.Min) / trace.Rows;
        double longSilence = Math.Max(IdleShare * (end - warmup), GapsOfChance * meanGap);
        if (end - trace.Max > longSilence && !run.FindsEnd)
        {
            yield return $"It ends at {Show(trace.Max)}, long before the run's end of {Show(end)}, "
                + "so means over time count the silence after it.";
        }

        // Where the time of day counts, a quiet night is meant.
        if (trace.Min - warmup > longSilence && !(followsClock && trace.Min < SecondsInDay))
        {
            yield return $"It begins only at {Show(trace.Min)}, so means over time count the silence before it. "
                + "See 'start'.";
        }
    }

    static IEnumerable<string> OnRounding(Recording recording, RunSettings run, double shortestMean)
    {
        if (shortestMean < TicksPerDuration && recording.IsFinerThanTick())
        {
            yield return $"Its times were rounded to the tick of {Show(run.Time.Tick)}, "
                + "which is coarse beside the shortest duration. Set a smaller tick.";
        }

        double latest = Math.Min(recording.Summary.Max, run.Time.ToTime(run.End));
        double harmless = run.Time.ToTime(Math.Max(1, shortestMean / TicksPerDuration));
        if (Math.BitIncrement(latest) - latest > harmless)
            yield return "Its times lie so far from 0 that they lose their last digits. Set start = \"first\".";
    }
}
