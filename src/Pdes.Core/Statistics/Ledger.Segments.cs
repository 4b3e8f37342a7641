namespace Pdes.Statistics;

// A ledger whose batches are groups of independent segments.
sealed partial class Ledger
{
    // Set where a batch is a group of segments rather than a span of time.
    PackedIntegers segmentTicks;
    int segmentBatches;

    /// <summary>The measured time of all segments.</summary>
    public long SegmentTicks => (long)Int128.Min(segmentTicks.Sum(), long.MaxValue);

    /// <summary>Whether the batches are groups of independent segments, and not spans of time.</summary>
    public bool HasSegments => !segmentTicks.IsEmpty;

    /// <summary>
    /// The tallies of the segments' first parts, of several lengths; none if no bias is looked for.
    /// </summary>
    public Ledger[] Heads { get; private set; } = [];

    /// <summary>Adds all of an independent segment to the batch that its number falls to.</summary>
    public void AbsorbAsBatch(Ledger segment, long number, long ticks)
    {
        int batch = EnterSegment(number, ticks);
        AbsorbCounts(segment, batch);
        Unbatched.Absorb(segment.Unbatched);
        Unbatched.CountSegment(end: segment.Warmup + ticks);
        for (int index = 0; index < rows.Length; index++)
            if (segment.rows[index] is { IsEmpty: false } row) Made(ref rows[index]).Add(batch, row.Sum());
    }

    /// <summary>
    /// Adds a segment's first parts to the heads. Its last batch goes with them, so that what a model enters only as a
    /// run ends, such as the stays of the jobs present, makes up for what the first batches lack of it.
    /// </summary>
    /// <param name="parts">For each head, of how many parts of a segment it is one.</param>
    public void AbsorbHeads(Ledger segment, long number, long ticks, ReadOnlySpan<int> parts)
    {
        Int128[] lengths = segment.BatchLengths(segment.Warmup + ticks);
        for (int head = 0; head < parts.Length && lengths.Length > 1; head++)
        {
            int batches = Math.Max(1, lengths.Length / parts[head]);
            for (int batch = 0; batch < batches; batch++)
                HeadAt(head).AbsorbBatch(segment, batch, number, lengths[batch]);
            HeadAt(head).AbsorbBatch(segment, lengths.Length - 1, number, lengths[^1]);
        }
    }

    /// <summary>Returns the batch that the segment falls to.</summary>
    int EnterSegment(long number, Int128 ticks)
    {
        int batch = (int)(number % MaxBatches);
        Made(ref segmentTicks).Add(batch, ticks);
        segmentBatches = Math.Max(segmentBatches, batch + 1);
        return batch;
    }

    void AbsorbBatch(Ledger segment, int itsBatch, long number, Int128 ticks)
    {
        int batch = EnterSegment(number, ticks);
        for (int index = 0; index < rows.Length; index++)
            if (segment.rows[index] is { IsEmpty: false } row) Made(ref rows[index]).Add(batch, row[itsBatch]);
    }

    Ledger HeadAt(int head)
    {
        if (head == Heads.Length) Heads = [.. Heads, Blank(itsWarmup: 0, isBatched: null)];
        return Heads[head];
    }
}
