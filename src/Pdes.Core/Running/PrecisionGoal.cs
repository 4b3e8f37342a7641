using Pdes.Contract;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>
/// Ends a run once a metric's interval is narrow enough. It looks only at fixed points, four to each doubling of the measured time, so
/// the answer does not depend on the ranks. Two looks in a row must pass, as one may be narrow by luck.
/// </summary>
sealed class PrecisionGoal
{
    const int LooksInARow = 2, DurationsBeforeFirstLook = 1000, SegmentsBeforeFirstLook = 16;

    readonly double wanted;
    readonly long origin, first;

    public PrecisionGoal(Model model, RunOptions options, bool countsSegments)
    {
        wanted = options.Precision!.Value;
        RunSettings settings = model.Settings;
        (origin, first) = countsSegments ? (0, SegmentsBeforeFirstLook) : (settings.Warmup, (long)Math.Min(DurationsBeforeFirstLook * settings.LongestMean, TimeScale.MaxTicks));

        Report empty = Report.Of(model, model.NewLedger(), 0);
        string[] estimates = [.. empty.Metrics.Where(metric => !metric.IsCount).Select(metric => metric.Name)];
        Metric = options.PrecisionOf ?? empty.MainMetric ?? "";
        if (estimates.Contains(Metric)) return;
        throw new AgreedFailureException(
            estimates.Length == 0 ? "--precision needs a metric with an interval, and this model has none." : $"--precision-of: '{Metric}' is not a metric with an interval. {Spelling.Suggest(Metric, estimates)}",
            isBadInput: true);
    }

    public string Metric { get; }

    /// <summary>The looks that have passed since the last that failed.</summary>
    public long Passes { get; set; }

    public bool IsMet => Passes >= LooksInARow;

    /// <summary>The longer side of the interval at the last look, as a fraction of the value; null if there was none to trust.</summary>
    public double? Width { get; private set; }

    public long NextLook(long after)
    {
        long span = Math.Max(4, first);
        while (origin + span <= after) span += 1L << Math.Max(0, System.Numerics.BitOperations.Log2((ulong)span) - 2);
        return origin + span;
    }

    public void Look(Report report)
    {
        Width = report[Metric] is { IsTrusted: true, Value: { } value and not 0, Low: { } low, High: { } high } ? Math.Max(high - value, value - low) / Math.Abs(value) : null;
        Passes = Width <= wanted ? Passes + 1 : 0;
    }

    /// <summary>What to tell the user if the run came to its end first.</summary>
    public string? Shortfall(Report final)
    {
        if (IsMet) return null;
        Look(final);
        return Width is not { } width
            ? $"The precision was not reached: {Metric} has no interval that can be trusted. "
            + "--precision-of picks another metric."
            : width > wanted ? $"The precision was not reached: {Metric} is known to within {width:0.##%}, not {wanted:0.##%}."
            : null;
    }
}
