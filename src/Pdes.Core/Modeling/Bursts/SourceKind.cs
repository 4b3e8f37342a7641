namespace Pdes.Bursts;

/// <summary>Some sources of a queue that have the same laws and the same rule for their losses.</summary>
/// <param name="On">Null if they are always on, and then so is <paramref name="Off"/>.</param>
sealed record SourceKind(Duration Gap, Duration? On, Duration? Off, LossRule Rule, int Count)
{
    // Rounding to ticks spoils the merging of Poisson streams unless the merged gaps are many ticks long.
    const double FewestTicksPerMergedGap = 64;

    /// <summary>Null if each arrival brings one service.</summary>
    public SizeLaw? Sizes { get; init; }

    /// <summary>If given, it makes the arrivals, and <see cref="Gap"/> has only their mean.</summary>
    public FittedKind? Fit { get; init; }

    /// <summary>If given, it counts the size of what is lost.</summary>
    public Tally? LostUnits { get; init; }

    /// <summary>What multiplies the rate that its gaps give.</summary>
    public double Intensity { get; init; } = 1;

    /// <summary>One source's arrivals per tick while it is on.</summary>
    public double Rate => Intensity / Gap.MeanTicks;

    /// <summary>Whether the cells of those that are on can be drawn as one Poisson stream.</summary>
    public bool HasPoissonCells { get; private init; }

    /// <summary>Whether the number that are on is their whole state.</summary>
    public bool IsCounted { get; private init; }

    /// <summary>Neighbouring sources that are alike, so that simultaneous cells keep their order.</summary>
    public static SourceKind[] Of(ISplittableQueue queue)
    {
        IReadOnlyList<OnOffSource> sources = queue.Sources;
        var kinds = new List<SourceKind>();
        for (int index = 0; index < sources.Count; index++)
        {
            OnOffSource source = sources[index];
            Duration? on = source.IsBursty ? source.Ons.Duration : null;
            Duration? off = source.IsBursty ? source.Offs.Duration : null;
            SourceKind kind = new SourceKind(source.Gaps.Duration, on, off, queue.LossRuleOf(index), Count: 1)
                .Among(sources.Count);
            bool isLikeLast = kinds.Count > 0 && kinds[^1] with { Count = 1 } == kind;
            if (isLikeLast) kinds[^1] = kind with { Count = kinds[^1].Count + 1 };
            else kinds.Add(kind);
        }

        return [.. kinds];
    }

    /// <param name="kindCount">Of all the queue's sources.</param>
    public IOutlook OutlookOver(double time, int kindCount) =>
        Fit is null ? new SourceOutlook(this, time, kindCount) : new FittedOutlook(this, time);

    /// <summary>With what can be merged, given the number of all the queue's sources.</summary>
    public SourceKind Among(double sources)
    {
        bool hasPoissonCells = Fit is null && Merges(Gap);
        return this with
        {
            HasPoissonCells = hasPoissonCells,
            IsCounted = hasPoissonCells && (On is null || (Merges(On) && Merges(Off!))),
        };

        bool Merges(Duration duration) =>
            duration.Distribution.IsMemoryless && duration.MeanTicks >= FewestTicksPerMergedGap * sources;
    }
}
