namespace Pdes.Modeling;

/// <summary>A value with its 95% interval. What does not exist is null.</summary>
public readonly record struct Estimate(double? Value, double? Low = null, double? High = null)
{
    /// <summary>Whether it has an interval from the run's batches, and they give no reason to doubt it.</summary>
    public bool IsTrusted { get; internal init; }

    internal Doubt Doubt { get; init; }

    /// <summary>Whether one of its doubts, if not the chief one, is that it rests on a few episodes.</summary>
    internal bool IsSparse { get; init; }

    /// <summary>Whether its doubt is one that neither a longer run nor another design would lift.</summary>
    internal bool OutlastsAnyRun => Doubt is Doubt.InfiniteVariance or Doubt.Inputs;

    internal bool HasNoNegativeBatch { get; init; }

    /// <summary>In the report's <see cref="EvidenceBook"/>; 0 if it has none.</summary>
    internal int EvidenceNumber { get; init; }

    bool IsSize { get; init; }

    (double Min, double Max)? Limits { get; init; }

    /// <summary>Holds the interval to the values that the metric can take.</summary>
    public Estimate Within(double min, double max) => this with
    {
        Low = Low is { } low ? Math.Clamp(low, min, max) : null,
        High = High is { } high ? Math.Clamp(high, min, max) : null,
        Limits = (min, max),
    };

    /// <summary>
    /// Marks it as not to be trusted, for a reason that the model gives with <see cref="Report.Note"/>.
    /// </summary>
    public Estimate Distrusted() => With(Doubt.Explained);

    internal Estimate Widened(double below, double above)
    {
        Estimate wider = this with { Low = Low - below, High = High + above };
        return Limits is var (min, max) ? wider.Within(min, max) : wider;
    }

    /// <summary>For what is known to have no sign, unless the batches have shown one.</summary>
    internal Estimate AsSize() => this with { IsSize = HasNoNegativeBatch };

    /// <summary>This comes last, as percentiles and the check for bias go by the full width of an interval.</summary>
    internal Estimate CutAtZero() => IsSize && Value >= 0 && Low < 0 ? this with { Low = 0 } : this;

    internal Estimate With(Doubt doubt)
    {
        if (doubt == Doubt.None || Value is null) return this;
        bool isSparse = IsSparse || doubt is Doubt.FewEpisodes or Doubt.Lopsided;
        return this with { IsTrusted = false, Doubt = doubt > Doubt ? doubt : Doubt, IsSparse = isSparse };
    }
}
