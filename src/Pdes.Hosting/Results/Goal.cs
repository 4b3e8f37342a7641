namespace Pdes.Hosting.Results;

/// <summary>How an estimate stands to a goal. The later is the worse.</summary>
enum Verdict
{
    Met,

    /// <summary>Its interval keeps the bound, but is not to be trusted.</summary>
    Doubtful,

    /// <summary>Its interval holds the bound, or there is no steady state to hold it to.</summary>
    Unclear,

    Missed,
}

/// <summary>A bound that a metric must keep.</summary>
sealed record Goal(string Metric, Bound Bound)
{
    /// <summary>What a search asks of the runs that it splits, unless the user has given a precision.</summary>
    public const double PrecisionOfSplitting = 0.05;

    // A scenario's usual length gives a plain run too few losses below this.
    const double RareChance = 1e-3;

    // A rough interval still decides a goal that lies so many times its reach away.
    const double ReachesToAllayDoubt = 3;

    public string Option => OptionFor(Bound.IsUpper);

    public bool IsOnChance => NameRules.IsChance(Metric);

    public bool IsRare => IsOnChance && Bound is { IsUpper: true, Value: < RareChance };

    public static string OptionFor(bool isUpper) => isUpper ? "--at-most" : "--at-least";

    /// <summary>Null unless the text is METRIC=VALUE, with a number, a time or a percentage.</summary>
    public static Goal? Parse(string text, bool isUpper)
    {
        if (text.Split('=', StringSplitOptions.TrimEntries) is not [{ Length: > 0 } metric, var written]) return null;
        double? value = written is [.. var percent, '%']
            ? Units.NumberOrSeconds(percent) / 100
            : Units.InAnyUnit(written);
        return value is { } bound && double.IsFinite(bound) ? new(metric, new(bound, isUpper)) : null;
    }

    public Verdict Weigh(Estimate estimate)
    {
        if (estimate.Value is not { } value) return Verdict.Unclear;
        if (!Allows(HopefulEnd(estimate))) return Verdict.Missed;
        if (!Allows(CautiousEnd(estimate))) return Verdict.Unclear;
        if (estimate.Doubt == Doubt.None) return Verdict.Met;
        if (estimate.OutlastsAnyRun) return Verdict.Doubtful;
        if (estimate is { Doubt: >= Doubt.Growth, IsSparse: false, Value: not 0 }) return Verdict.Unclear;

        // A run that has seen nothing has no reach to measure the distance in.
        bool isFar = estimate.High is not null && Allows(value + ReachesToAllayDoubt * (CautiousEnd(estimate) - value));
        return isFar && !IsRare ? Verdict.Met : Verdict.Doubtful;
    }

    /// <summary>How far a value is past the bound, as a share of it. It is negative for one that keeps it.</summary>
    public double Excess(double value) =>
        (Bound.IsUpper ? value - Bound.Value : Bound.Value - value) / (Bound.Value == 0 ? 1 : Math.Abs(Bound.Value));

    public bool Allows(double? value) => Bound.IsUpper ? value <= Bound.Value : value >= Bound.Value;

    public double? CautiousEnd(Estimate estimate) => (Bound.IsUpper ? estimate.High : estimate.Low) ?? estimate.Value;

    public double? HopefulEnd(Estimate estimate) => (Bound.IsUpper ? estimate.Low : estimate.High) ?? estimate.Value;

    /// <summary>Whether the intervals leave no doubt that one estimate is further from the goal than another.</summary>
    public bool IsWorse(Estimate estimate, Estimate than) =>
        Bound.IsUpper ? HopefulEnd(estimate) > CautiousEnd(than) : HopefulEnd(estimate) < CautiousEnd(than);
}
