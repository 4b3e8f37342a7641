using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>
/// Measured arrivals, read a block at a time however many there are.
/// <see cref="TimeParallel.RandomSequence"/> gives their gaps.
/// </summary>
public sealed class Recording
{
    const int BlockLength = 4096;

    // How near to halfway between two ticks counts as halfway.
    const double TieWidth = 1e-6;

    readonly TraceFacts facts;
    readonly ITraceRows rows;
    readonly double start, startLeft;
    readonly double[] times;
    readonly long[] ticks;
    readonly int[] sizes;
    readonly RecordedValues<double>? services;
    readonly RecordedValues<int>? classes;
    (long First, int Length) timesHeld, sizesHeld;

    internal Recording(
        TraceFacts facts, ITraceRows rows, Func<Distribution, Duration> defineGap,
        Func<Distribution, Duration> defineService)
    {
        (this.facts, this.rows) = (facts, rows);
        start = Decimals.ToDouble(facts.PlainStart);
        startLeft = facts.HoldsStart ? start : 0;
        times = new double[Math.Min(BlockLength, Count)];
        ticks = new long[times.Length];
        sizes = new int[facts.Outline.LargestSize is null ? 0 : times.Length];

        (double first, double last) = (facts.Outline.First, facts.Outline.Last);
        double meanGap = (last > first ? last - first : last - startLeft) / Count;
        Gap = defineGap(Distribution.Exponential(meanGap > 0 ? meanGap : 1));
        if (facts.Outline.HasClasses) classes = new(Count, rows.ReadClasses);
        if (facts.Outline.Services is not { Mean: var mean }) return;
        services = new(Count, rows.ReadServices);
        Service = defineService(mean > 0 ? Distribution.Exponential(mean) : Distribution.Constant(0));
    }

    public long Count => facts.Outline.Count;

    /// <summary>Null if it was read without sizes.</summary>
    public int? LargestSize => facts.Outline.LargestSize;

    /// <summary>
    /// A stand-in with the mean of the rows' service times, and not their shape; null if they have none.
    /// </summary>
    public Duration? Service { get; }

    /// <summary>No row's service is shorter, so this can be a lookahead.</summary>
    public long MinServiceTicks => Gap.Time.ToTicks((facts.Outline.Services ?? throw Without("service times")).Least);

    /// <summary>The rows' distinct labels, in the order of their first arrivals; empty if they have none.</summary>
    public IReadOnlyList<string> Classes => facts.Classes;

    /// <summary>What the model is to use in place of the rows; null unless the scenario asks for that.</summary>
    public FittedSource? Fit { get; internal set; }

    /// <summary>A stand-in with the same mean, which gives the tick its digits.</summary>
    internal Duration Gap { get; }

    internal bool CountsFromFirstRow => facts.Start == TraceQuery.First;

    internal DataSummary Summary =>
        facts.Summary with { Min = facts.Summary.Min - startLeft, Max = facts.Summary.Max - startLeft };

    /// <summary>The time of arrival <paramref name="index"/>, from 0, in ticks.</summary>
    [MethodImpl(AggressiveInlining)]
    public long TicksOf(long index)
    {
        if ((ulong)(index - timesHeld.First) >= (ulong)timesHeld.Length) ReadTimes(index);
        return ticks[index - timesHeld.First];
    }

    /// <summary>The size of arrival <paramref name="index"/>, from 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public int SizeOf(long index)
    {
        if ((ulong)(index - sizesHeld.First) >= (ulong)sizesHeld.Length) ReadSizes(index);
        return sizes[index - sizesHeld.First];
    }

    /// <summary>The service time of arrival <paramref name="index"/>, from 0, in ticks.</summary>
    public long ServiceTicksOf(long index) => Gap.Time.ToTicks((services ?? throw Without("service times"))[index]);

    /// <summary>The label of arrival <paramref name="index"/>, from 0, as an index in <see cref="Classes"/>.</summary>
    public int ClassOf(long index) => (classes ?? throw Without("classes"))[index];

    /// <summary>The row of the file that arrival <paramref name="index"/> came from, as messages count them.</summary>
    public long RowOf(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        return rows.LineOf(index);
    }

    /// <summary>In the scenario's unit.</summary>
    internal double[] ReadAllTimes()
    {
        double[] all = new double[Count];
        for (int first = 0; first < all.Length; first += BlockLength)
            rows.ReadTimes(first, all.AsSpan(first, Math.Min(BlockLength, all.Length - first)));
        return all;
    }

    /// <summary>The gap before arrival <paramref name="index"/>; past the last, longer than any run.</summary>
    internal long GapBefore(long index) => (long)(SumOfGaps(index + 1) - SumOfGaps(index));

    /// <summary>The sum of the first <paramref name="count"/> gaps.</summary>
    internal Int128 SumOfGaps(long count)
    {
        if (count == 0) return 0;
        if (count <= Count) return TicksOf(count - 1);
        return TicksOf(Count - 1) + Math.BigMul(count - Count, TimeScale.MaxTicks);
    }

    internal void FillGaps(long first, Span<long> gaps)
    {
        int recorded = (int)Math.Clamp(Count - first, 0, gaps.Length);
        long previous = first == 0 || recorded == 0 ? 0 : TicksOf(first - 1);
        for (int index = 0; index < recorded; index++)
        {
            long time = TicksOf(first + index);
            gaps[index] = time - previous;
            previous = time;
        }

        gaps[recorded..].Fill(TimeScale.MaxTicks);
    }

    internal long CountBefore(long time)
    {
        long before = 0;
        for (long later = Count; before < later;)
        {
            long middle = (before + later) / 2;
            if (TicksOf(middle) < time) before = middle + 1;
            else later = middle;
        }

        return before;
    }

    /// <summary>Whether any of the first times lies between ticks.</summary>
    internal bool IsFinerThanTick()
    {
        ReadTimes(0);
        return Enumerable.Range(0, timesHeld.Length)
            .Any(index => Math.Abs((times[index] - startLeft) / Gap.Time.Tick - ticks[index]) > 0.01);
    }

    void ReadTimes(long index)
    {
        timesHeld = BlockOf(index);
        rows.ReadTimes(timesHeld.First, times.AsSpan(0, timesHeld.Length));
        TimeScale scale = Gap.Time;
        for (int row = 0; row < timesHeld.Length; row++)
        {
            double time = times[row] - startLeft;
            ticks[row] = scale.ToTicks(start != startLeft && IsTie(time) ? BreakTie(time) : time);
        }
    }

    void ReadSizes(long index)
    {
        if (LargestSize is null) throw Without("sizes");
        sizesHeld = BlockOf(index);
        rows.ReadSizes(sizesHeld.First, sizes.AsSpan(0, sizesHeld.Length));
    }

    static InvalidOperationException Without(string what) => new($"This recording was read without {what}.");

    (long First, int Length) BlockOf(long index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, Count);
        long first = index - index % BlockLength;
        return (first, (int)Math.Min(BlockLength, Count - first));
    }

    bool IsTie(double time)
    {
        double tick = Gap.Time.Tick;
        double count = time / tick;
        double written = Math.Abs(start) + time;
        return Math.Abs(count - Math.Floor(count) - 0.5) < TieWidth
            && Math.BitIncrement(written) - written < TieWidth * tick;
    }

    /// <summary>
    /// Either tick is right. Release 0.1.0 subtracted in binary, and its choice keeps the digests that it gave.
    /// </summary>
    double BreakTie(double time) => Math.Max(0, Decimals.ToDouble(facts.PlainStart + (decimal)time) - start);
}
