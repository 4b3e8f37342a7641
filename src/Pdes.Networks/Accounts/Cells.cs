namespace Pdes.Networks.Accounts;

/// <summary>Cuts an amount in two, for a sum that may pass 64 bits.</summary>
static class Wide
{
    const int LowBits = 24;

    [MethodImpl(AggressiveInlining)]
    public static (long Low, long High) Cut(long amount) => (amount & ((1 << LowBits) - 1), amount >> LowBits);

    public static (long Low, long High) Cut(double amount)
    {
        long high = (long)Math.ScaleB(amount, -LowBits);
        return ((long)Math.Round(amount - Math.ScaleB(high, LowBits)), high);
    }

    public static double Join(long low, long high) => Math.ScaleB(high, LowBits) + low;
}

/// <summary>The sums of each port.</summary>
sealed class PortCells(ITallyMaker make, int ports)
{
    // A tally takes a kilobyte, so only a small network has one for each port.
    const int MostWithIntervals = 1024;

    public TallyArray Packets { get; } = make.Array(ports);

    public TallyArray Lost { get; } = make.Array(ports);

    public TallyArray BusyTicks { get; } = make.Array(ports);

    /// <summary>The <see cref="Wide"/> integral of the bytes held, over a time in bytes at the port's rate.</summary>
    public (TallyArray Low, TallyArray High) Area { get; } = (make.Array(ports), make.Array(ports));

    public PeakArray MostBytes { get; } = make.Peaks(ports);

    public bool HaveIntervals => ports <= MostWithIntervals;

    /// <summary>The ticks of work that each has taken on, by batch. Without intervals all share one.</summary>
    Tally[] Work { get; } = [.. Enumerable.Range(0, ports <= MostWithIntervals ? ports : 1).Select(_ => make.Tally())];

    public Tally WorkOf(int port) => Work[HaveIntervals ? port : 0];
}

enum StreamSum
{
    Packets,
    Delivered,
    DeliveredBytes,
    LatencyLow,
    LatencyHigh,
    Lost,
}

/// <summary>The sums of each stream. Those of one lie together, so a packet touches one line of the cache.</summary>
readonly struct StreamCells(ITallyMaker make, int streams)
{
    const int Sums = (int)StreamSum.Lost + 1;

    readonly TallyArray cells = make.Array(Sums * streams);

    [MethodImpl(AggressiveInlining)]
    public void Add(int stream, StreamSum sum, long amount, ref Context<Packet> sim) =>
        sim.Add(cells, Sums * stream + (int)sum, amount);

    public Func<int, StreamSum, long> In(Report report)
    {
        IReadOnlyList<long> all = report[cells];
        return (stream, sum) => all[Sums * stream + (int)sum];
    }
}

/// <summary>The finished flows whose sizes lie within a factor of about 3.</summary>
sealed class SizeClass(ITallyMaker make)
{
    public const int Count = 24;

    public Tally Flows { get; } = make.Tally();

    public Tally Bytes { get; } = make.Tally();

    public Tally Times { get; } = make.Tally();

    public Tally EmptyNetworkTimes { get; } = make.Tally();

    public Histogram TimeCounts { get; } = make.Histogram(needsIntervals: false);

    /// <summary>The classes begin at 1, 3, 10, 30 and so on.</summary>
    public static int Of(long bytes)
    {
        int decade = 0;
        for (; bytes >= 10; bytes /= 10) decade++;
        return Math.Min(Count - 1, 2 * decade + (bytes >= 3 ? 1 : 0));
    }
}

/// <summary>One account's losses, parted by the ports at which splitting seeks them.</summary>
sealed class LossParts(ITallyMaker make)
{
    public const int MostSought = 8;

    public Tally Elsewhere { get; } = make.Tally();

    public Tally[] AtSought { get; } = [.. Enumerable.Range(0, MostSought).Select(_ => make.Tally())];

    public Batches SumIn(Report report) => AtSought.Aggregate(report[Elsewhere], (sum, part) => sum + report[part]);
}
