namespace Pdes.Contract;

/// <summary>What the engines of LPs share: all their state lies in the kernel between steps.</summary>
abstract class KernelEngine(RankKernel kernel) : IEngine
{
    public Notices Notices => kernel.Notices;

    public Partition Partition => kernel.Partition;

    public RankKernel Kernel => kernel;

    /// <summary>Of the engines that this rank had before its LPs last moved.</summary>
    public Figures Earlier { get; set; } = new();

    /// <summary>The wall time after which a step should end.</summary>
    public TimeSpan StepLength { get; set; } = Slice.UsualLength;

    protected Channels Channels { get; } = kernel.Channels;

    protected ITransport Transport { get; } = kernel.Channels.Transport;

    public void Load(ChunkKind kind, ref MessagePackReader reader)
    {
        if (kind == ChunkKind.Tallies) kernel.Books.Ledger.Absorb(ref reader);
        else kernel.Load(kind, ref reader);
    }

    public void Save(ChunkSink sink)
    {
        kernel.Books.Flush();
        sink(Chunks.Of(ChunkKind.Tallies, kernel.Books.Ledger.Write));
        kernel.Save(sink);
    }

    public void Start(long? resumedAt)
    {
        Channels.Open();
        if (resumedAt is null) kernel.Start();
        Channels.Drain();
        Attach();
        kernel.Compile();
        Bookkeeper.Rehearse(hasHistograms: kernel.Model.HistogramCount > 0);
    }

    public abstract Frontier Step(long until);

    public virtual void Settle(long time)
    {
    }

    public Ledger Peek(long time) => kernel.Peek(time);

    public RankTotals Finish(long time)
    {
        bool isSound = Transport.Least<OnAllRanks>(Notices.EarliestFault is null);
        Ledger ledger = kernel.Finish(time, hasFailedElsewhere: !isSound);
        Figures figures = FiguresSoFar();
        return new(ledger, figures, GatherFindings(time, figures));
    }

    public Figures FiguresSoFar()
    {
        var figures = new Figures
        {
            [Figure.Events] = kernel.Executed,
            [Figure.NullMessages] = Channels.NullMessages,
            [Figure.Lps] = 0,
            [Figure.RemoteEvents] = Channels.EventsSent,
            [Figure.Messages] = Channels.Courier.Messages,
            [Figure.HostMessages] = Channels.Courier.HostMessages,
            [Figure.Moves] = 0,
        };
        AddFigures(figures);
        figures.Add(Earlier);
        figures[Figure.Lps] = kernel.LocalCount;
        return figures;
    }

    public virtual void Dispose() => kernel.Dispose();

    protected Slice NewSlice() => new(Notices, StepLength);

    /// <summary>Takes the kernel's seams, once the LPs have started.</summary>
    protected virtual void Attach()
    {
    }

    protected abstract void AddFigures(Figures figures);

    /// <summary>Collective.</summary>
    protected virtual Findings? GatherFindings(long time, Figures own) => null;
}
