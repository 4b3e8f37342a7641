using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// Measured arrivals, read a block at a time however many there are. <see cref="TimeParallel.RandomSequence"/> gives their gaps.
/// </summary>
public sealed class Recording
{
    const int BlockLength = 4096;

    // How near to halfway between two ticks counts as halfway.
    const double TieWidth = 1e-6;

    readonly TraceFacts facts;
    readonly ITraceRows rows;
    readonly double start, startLeft;
    readonly double[] times = new double[BlockLength];
    readonly int[] sizes;
    long timesBlock = -1, sizesBlock = -1;

    internal Recording(TraceFacts facts, ITraceRows rows, Func<Distribution, Duration> defineGap)
    {
        (this.facts, this.rows) = (facts, rows);
        start = Decimals.ToDouble(facts.PlainStart);
        startLeft = facts.HoldsStart ? start : 0;
        sizes = new int[facts.Outline.LargestSize is null ? 0 : BlockLength];

        (double first, double last) = (facts.Outline.First, facts.Outline.Last);
        double meanGap = (last > first ? last - first : last - startLeft) / Count;
        Gap = defineGap(Distribution.Exponential(meanGap > 0 ? meanGap : 1));
    }

    public long Count => facts.Outline.Count;

    /// <summary>Null if it was read without sizes.</summary>
    public int? LargestSize => facts.Outline.LargestSize;

    /// <summary>A stand-in with the same mean, which gives the tick its digits.</summary>
    internal Duration Gap { get; }

    internal DataSummary Summary => facts.Summary with { Min = facts.Summary.Min - startLeft, Max = facts.Summary.Max - startLeft };

    /// <summary>The time of arrival <paramref name="index"/>, from 0, in ticks.</summary>
    public long TicksOf(long index)
    {
        double time = TimeOf(index);
        return Gap.Time.ToTicks(start != startLeft && IsTie(time) ? BreakTie(time) : time);
    }

    /// <summary>The size of arrival <paramref name="index"/>, from 0.</summary>
    public int SizeOf(long index)
    {
        if (LargestSize is null) throw new InvalidOperationException("This recording was read without sizes.");
        long block = BlockOf(index);
        if (block != sizesBlock) rows.ReadSizes(block * BlockLength, sizes.AsSpan(0, LengthOf(block)));
        sizesBlock = block;
        return sizes[index % BlockLength];
    }

    /// <summary>The gap before arrival <paramref name="index"/>; past the last, longer than any run.</summary>
    internal long GapBefore(long index) => (long)(SumOfGaps(index + 1) - SumOfGaps(index));

    /// <summary>The sum of the first <paramref name="count"/> gaps.</summary>
    internal Int128 SumOfGaps(long count) =>
        count == 0 ? 0 : count <= Count ? TicksOf(count - 1) : TicksOf(Count - 1) + Math.BigMul(count - Count, TimeScale.MaxTicks);

    internal void FillGaps(long first, Span<long> gaps)
    {
        int recorded = (int)Math.Clamp(Count - first, 0, gaps.Length);
        long previous = first == 0 || recorded == 0 ? 0 : TicksOf(first - 1);
        for (int index = 0; index < recorded; index++)
        {
            long ticks = TicksOf(first + index);
            gaps[index] = ticks - previous;
            previous = ticks;
        }

        gaps[recorded..].Fill(TimeScale.MaxTicks);
    }

    internal long CountBefore(long ticks)
    {
        long before = 0;
        for (long later = Count; before < later;)
        {
            long middle = (before + later) / 2;
            if (TicksOf(middle) < ticks) before = middle + 1;
            else later = middle;
        }

        return before;
    }

    /// <summary>Whether any of the first times lies between ticks.</summary>
    internal bool IsFinerThanTick() =>
        Enumerable.Range(0, LengthOf(0)).Any(index => Math.Abs(TimeOf(index) / Gap.Time.Tick - TicksOf(index)) > 0.01);

    double TimeOf(long index)
    {
        long block = BlockOf(index);
        if (block != timesBlock) rows.ReadTimes(block * BlockLength, times.AsSpan(0, LengthOf(block)));
        timesBlock = block;
        return times[index % BlockLength] - startLeft;
    }

    long BlockOf(long index) => (ulong)index < (ulong)Count ? index / BlockLength : throw new ArgumentOutOfRangeException(nameof(index));

    int LengthOf(long block) => (int)Math.Min(BlockLength, Count - block * BlockLength);

    bool IsTie(double time)
    {
        double tick = Gap.Time.Tick, ticks = time / tick, written = Math.Abs(start) + time;
        return Math.Abs(ticks - Math.Floor(ticks) - 0.5) < TieWidth && Math.BitIncrement(written) - written < TieWidth * tick;
    }

    /// <summary>Either tick is right. Release 0.1.0 subtracted in binary, and its choice keeps the digests that it gave.</summary>
    double BreakTie(double time) => Math.Max(0, Decimals.ToDouble(facts.PlainStart + (decimal)time) - start);
}
