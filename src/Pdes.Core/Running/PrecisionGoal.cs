using System.Numerics;

namespace Pdes.Running;

/// <summary>
/// Ends a run once a metric's interval is narrow enough. It looks only at fixed points, four to each doubling of the
/// measured time, so the answer does not depend on the ranks. Two looks in a row must pass, as one may do so by luck.
/// </summary>
sealed class PrecisionGoal(RunPlan plan, RunOptions options)
{
    const int LooksInARow = 2;

    // A bound is tested at every look, so it must lie this many times the interval's reach from the value.
    const double ReachesToClearBound = 1.5;

    readonly double? wanted = options.Precision;
    readonly Bound? bound = options.Bound;
    readonly long origin = plan.Protocol.IsExact ? plan.Model.Warmup : 0;
    readonly long firstLook = plan.FirstLook;
    readonly long lookInVain = plan.LookInVain;

    public string Metric { get; } = CheckedMetric(plan.Model, options.PrecisionOf);

    /// <summary>The looks that have passed since the last that failed.</summary>
    public long Passes { get; set; }

    public bool IsMet => Passes >= LooksInARow;

    /// <summary>
    /// The longer side of the interval at the last look, as a fraction of the value; null if there was none to trust.
    /// </summary>
    public double? Width { get; private set; }

    /// <summary>Ends a test of a bound that has seen nothing, and has no hope of it.</summary>
    public void GiveUpIfInVain(Report report, long position)
    {
        if (bound is not null && position >= lookInVain && report[Metric].Value == 0) Passes = LooksInARow;
    }

    public long NextLook(long after)
    {
        long span = Math.Max(4, firstLook);
        while (origin + span <= after) span += 1L << Math.Max(0, BitOperations.Log2((ulong)span) - 2);
        return origin + span;
    }

    public void Look(Report report)
    {
        Width = report[Metric] is { IsTrusted: true, Value: { } value and not 0, Low: { } low, High: { } high }
            ? Math.Max(high - value, value - low) / Math.Abs(value)
            : null;
        Passes = Width <= wanted || IsClearOfBound(report[Metric]) ? Passes + 1 : 0;
    }

    /// <summary>What to tell the user if the run came to its end first.</summary>
    public string? Shortfall(Report final)
    {
        if (IsMet || bound is not null) return null;
        Look(final);
        if (Width <= wanted) return null;
        string state = Width is { } width
            ? $"is known to within {width:0.##%}, not {wanted:0.##%}."
            : "has no interval that can be trusted. --precision-of picks another metric.";
        return $"The precision was not reached: {Metric} {state}";
    }

    /// <summary>Only an estimate that can be trusted may pass, but any may fail.</summary>
    bool IsClearOfBound(Estimate estimate)
    {
        if (bound is null || estimate is not { Value: { } value, Low: { } low, High: { } high }) return false;
        bool isBelow = value + ReachesToClearBound * (high - value) < bound.Value;
        bool isAbove = value - ReachesToClearBound * (value - low) > bound.Value;
        (bool passes, bool fails) = bound.IsUpper ? (isBelow, isAbove) : (isAbove, isBelow);
        return fails || (passes && estimate.IsTrusted);
    }

    static string CheckedMetric(Model model, string? asked)
    {
        var empty = Report.Empty(model);
        string[] estimates = [.. empty.Metrics.Where(metric => !metric.IsCount).Select(metric => metric.Name)];
        string name = asked ?? empty.MainMetric ?? "";
        if (estimates.Contains(name)) return name;
        throw AgreedFailureException.BadInput(estimates.Length == 0
            ? "--precision needs a metric with an interval, and this model has none."
            : $"--precision-of: '{name}' is not a metric with an interval. {Spelling.Suggest(name, estimates)}");
    }
}
