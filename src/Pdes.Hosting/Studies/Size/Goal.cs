namespace Pdes.Hosting.Studies.Size;

/// <summary>A bound that a metric must keep.</summary>
sealed record Goal(string Metric, Bound Bound)
{
    // A scenario's usual length gives a plain run too few losses below this.
    const double RareChance = 1e-3;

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

    public Outcome Judge(Metric metric)
    {
        if (!Allows(CautiousEnd(metric.Estimate))) return Outcome.Missed;
        if (metric.IsTrusted != false) return Outcome.Met;
        return metric.Estimate is { Low: null, Value: not 0 } ? Outcome.Missed : Outcome.Doubtful;
    }

    public bool Allows(double? value) => Bound.IsUpper ? value <= Bound.Value : value >= Bound.Value;

    public double? CautiousEnd(Estimate estimate) => (Bound.IsUpper ? estimate.High : estimate.Low) ?? estimate.Value;

    public double? HopefulEnd(Estimate estimate) => (Bound.IsUpper ? estimate.Low : estimate.High) ?? estimate.Value;

    /// <summary>Whether the intervals leave no doubt that one estimate is further from the goal than another.</summary>
    public bool IsWorse(Estimate estimate, Estimate than) =>
        Bound.IsUpper ? HopefulEnd(estimate) > CautiousEnd(than) : HopefulEnd(estimate) < CautiousEnd(than);
}
