namespace Pdes.Modeling;

// Tallies and histograms that the checkpoints of an earlier build lack.
public abstract partial class Model
{
    (int Tallies, int Histograms)? beforeAdditions;

    /// <summary>How many of the first every checkpoint must have.</summary>
    internal (int Tallies, int Histograms) Required => beforeAdditions ?? (TallyCount, HistogramCount);

    /// <summary>How many of the first have counted since the start of the run, at most.</summary>
    internal (int Tallies, int Histograms) Whole { get; set; } = (int.MaxValue, int.MaxValue);

    /// <summary>Whether the run has gone on from a checkpoint without it. See <see cref="BeginAdditions"/>.</summary>
    public bool MissedStart(Tally tally) => tally.Index >= Whole.Tallies;

    /// <inheritdoc cref="MissedStart(Tally)"/>
    public bool MissedStart(Histogram histogram) => histogram.Index >= Whole.Histograms;

    /// <summary>
    /// The tallies and histograms made after this call are outside the digest, and start empty if a checkpoint lacks
    /// them. Call it in the constructor. Only the first call counts. Tally arrays and levels must come before it.
    /// </summary>
    protected void BeginAdditions()
    {
        if (settings is not null) throw TooLate();
        beforeAdditions ??= (TallyCount, HistogramCount);
    }

    void RefuseAsAddition(string noun)
    {
        if (beforeAdditions is null) return;
        throw new ModelException($"A {noun} cannot be made after BeginAdditions(), as a checkpoint must have it. "
            + "Make it before that call and start the run again, or use plain tallies.");
    }
}
