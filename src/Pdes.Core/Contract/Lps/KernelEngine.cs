using MessagePack;
using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Contract;

/// <summary>What the engines of LPs share: all their state lies in the kernel between steps.</summary>
abstract class KernelEngine(RankKernel kernel) : IEngine
{
    public Notices Notices => kernel.Notices;

    protected RankKernel Kernel => kernel;

    protected Channels Channels { get; } = kernel.Channels;

    protected ITransport Transport { get; } = kernel.Channels.Transport;

    public void Load(ChunkKind kind, ref MessagePackReader reader) => kernel.Load(kind, ref reader);

    public IEnumerable<byte[]> Save() => kernel.Save();

    public void Start(long? resumedAt)
    {
        if (resumedAt is null) kernel.Start();
        Channels.Drain();
        Attach();
        kernel.Compile();
    }

    public abstract Frontier Step(long until);

    public virtual void Settle(long time)
    {
    }

    public Ledger Peek(long time) => kernel.Peek(time);

    public RankTotals Finish(long time)
    {
        Ledger ledger = kernel.Finish(time);
        var figures = new Figures
        {
            [Figure.Events] = kernel.Executed,
            [Figure.NullMessages] = Channels.NullMessages,
            [Figure.Lps] = kernel.LocalCount,
            [Figure.RemoteEvents] = Channels.EventsSent,
            [Figure.Parcels] = Channels.ParcelsSent,
        };
        AddFigures(figures);
        return new(ledger, figures, GatherFindings(time, figures));
    }

    public virtual void Dispose() => kernel.Dispose();

    /// <summary>Takes the kernel's seams, once the LPs have started.</summary>
    protected virtual void Attach()
    {
    }

    protected abstract void AddFigures(Figures figures);

    /// <summary>Collective.</summary>
    protected virtual Findings? GatherFindings(long time, Figures own) => null;
}
