namespace Pdes.Networks.Accounts;

/// <summary>The sums of each port.</summary>
sealed class PortCells(ITallyMaker make, int ports)
{
    // A tally takes a kilobyte, so only a small network has one for each port.
    const int MostWithIntervals = 1024;

    public TallyArray Packets { get; } = make.Array(ports);

    public TallyArray Lost { get; } = make.Array(ports);

    public TallyArray BusyTicks { get; } = make.Array(ports);

    /// <summary>The integral of the bytes held, over a time that is counted in bytes at the port's rate.</summary>
    public WideSums Area { get; } = new(make, ports);

    public PeakArray MostBytes { get; } = make.Peaks(ports);

    public bool HaveIntervals => ports <= MostWithIntervals;

    /// <summary>The ticks of work that each has taken on, by batch. Without intervals all share one.</summary>
    Tally[] Work { get; } = [.. Enumerable.Range(0, ports <= MostWithIntervals ? ports : 1).Select(_ => make.Tally())];

    public Tally WorkOf(int port) => Work[HaveIntervals ? port : 0];
}

/// <summary>The sums of each stream.</summary>
sealed class StreamCells(ITallyMaker make, int streams)
{
    public TallyArray Packets { get; } = make.Array(streams);

    public TallyArray Lost { get; } = make.Array(streams);

    public TallyArray Delivered { get; } = make.Array(streams);

    public TallyArray DeliveredBytes { get; } = make.Array(streams);

    public WideSums Latency { get; } = new(make, streams);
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
