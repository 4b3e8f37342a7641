using MessagePack;
using Pdes.Contract;
using Pdes.Engines.Lookback;
using Pdes.Engines.Segments;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Statistics;

namespace Pdes.Kernel;

/// <summary>One rank's LPs and pending events, as the protocols see them: without the message type.</summary>
abstract class RankKernel : IDisposable
{
    public readonly Model Model;
    public readonly int ProcessCount;
    public readonly ProcessMemory Memory;
    public readonly Cancellations Cancellations = new();

    public Bookkeeper Books;

    /// <summary>Set while a segment waits for a state to recur.</summary>
    public StateWatch? Watch;

    /// <summary>The event being handled, or the last one. Its time is -1 until the first.</summary>
    public Envelope Current = new() { Time = -1 };

    /// <summary>The running <see cref="Execute"/> stops before this time.</summary>
    public long Limit;

    /// <summary>Cancelled events that have come up and been dropped.</summary>
    public long Dropped;

    /// <summary>The other ranks have promised to send nothing before this time.</summary>
    public long SafeBefore;

    protected RankKernel(Model model, Blueprint blueprint, Partition partition, Channels channels)
    {
        (Model, Blueprint, Partition, Channels, ProcessCount) = (model, blueprint, partition, channels, blueprint.ProcessCount);
        Rank = channels.Transport.Rank;
        LocalCount = partition.LocalsOf(Rank, new(0, ProcessCount)).Count;
        End = model.Settings.End;
        Books = new(model.NewLedger(), () => CurrentId);
        Memory = new(LocalCount);
    }

    public Blueprint Blueprint { get; }

    public Partition Partition { get; }

    public Channels Channels { get; }

    public int Rank { get; }

    public int LocalCount { get; }

    public Notices Notices { get; } = new();

    /// <summary>No event at or past this time needs to run.</summary>
    public long End { get; private set; }

    /// <summary>Events run so far, whether or not they were undone later.</summary>
    public long Executed => Attempted - Dropped;

    /// <summary>Events for other ranks are thrown away, as a run is only being tried out.</summary>
    public bool IsCutOff { get; set; }

    /// <summary>The time of the first pending event; never if there is none. Those that follow a fault count as past its tick.</summary>
    public abstract long NextTime { get; }

    /// <summary>Set under a lookback protocol.</summary>
    public LookbackLimits? Lookback { get; set; }

    /// <summary>The time of the latest event that has run here; -1 before the first.</summary>
    public long Clock => Math.Max(Current.Time, Lookback?.Clock ?? -1);

    public abstract bool NextIsDeparture { get; }

    public abstract int PendingCount { get; }

    protected bool IsPeeking { get; private set; }

    protected long Attempted { get; set; }

    public void EndBy(long time) => (End, Limit) = (Math.Min(End, time), Math.Min(Limit, time));

    public abstract void Start();

    /// <summary>Runs up to <paramref name="budget"/> events before <paramref name="limit"/>, in order. Returns how many.</summary>
    public abstract int Execute(long limit, int budget);

    /// <summary>Takes events that another rank sent.</summary>
    public abstract void Deliver(ReadOnlySpan<byte> batch);

    public abstract IEnumerable<byte[]> Save();

    public abstract void Load(ChunkKind kind, ref MessagePackReader reader);

    public abstract bool HasLookback(int local);

    public abstract bool HasLookahead(int local);

    /// <summary>See <see cref="ILookaheadProcess{TMessage}"/>.</summary>
    public abstract long EarliestOutput(int local, long from);

    /// <summary>Has the LPs with lookback handle the events before <paramref name="time"/> that they still hold.</summary>
    public abstract void ReleaseBefore(long time);

    /// <summary>Makes an engine that needs to know the message type.</summary>
    public abstract IEngine Accept(IEngineFactory factory);

    public void Print(string text) => Notify(new(NoticeKind.Output, Current, $"{Blueprint.NameOf(CurrentId)} at time {CurrentTime}: {text}"));

    public void RequestStop(long now) => Notify(new(NoticeKind.Stop, Current, "", now + (Blueprint.StopNotice ?? throw SendErrors.StopNotAllowed())));

    /// <summary>Lets the LPs close their statistics, and adds the kernel's counts to the protocol's.</summary>
    public RankTotals Finish(long time, Figures figures)
    {
        Books.LastTime = time - 1;
        if (Notices.EarliestFault is null) FinishProcesses(time, keepsState: false);
        Books.Flush();
        figures[Figure.Events] = Executed - figures[Figure.RolledBackEvents];
        figures[Figure.Lps] = LocalCount;
        figures[Figure.RemoteEvents] = Channels.EventsSent;
        figures[Figure.Batches] = Channels.BatchesSent;
        figures[Figure.NullMessages] += Channels.NullMessages;
        return new(Books.Ledger, figures, Notices.EarliestFault);
    }

    /// <summary>The tallies that <see cref="Finish"/> would give now, with nothing changed.</summary>
    public Ledger Peek(long time)
    {
        (Bookkeeper real, Envelope latest) = (Books, Current);
        real.Flush();
        Books = new(real.Ledger.Copy(), () => CurrentId) { LastTime = time - 1 };
        IsPeeking = true;
        FinishProcesses(time, keepsState: true);
        Books.Flush();
        Ledger peeked = Books.Ledger;
        (Books, Current, IsPeeking) = (real, latest, false);
        return peeked;
    }

    public virtual void Dispose() => Memory.Dispose();

    protected abstract void FinishProcesses(long time, bool keepsState);

    /// <summary>Here every event that runs is committed, so a notice counts at once.</summary>
    protected virtual void Notify(Notice notice)
    {
        if (IsPeeking) return;
        Notices.Add(notice);
        EndBy(notice.EndsAt);
    }

    protected void Fail(Exception error)
    {
        string cause = error is ModelException ? error.Message : $"{error.GetType().Name}: {error.Message}";
        Notify(new(NoticeKind.Fault, Current, $"{Blueprint.NameOf(CurrentId)} at time {CurrentTime}: {cause}", Current.Time + 1));
    }

    int CurrentId => Partition.IdOf(Rank, Current.Target);

    string CurrentTime => Model.Time.Format(Math.Max(Current.Time, 0));
}

interface IEngineFactory
{
    IEngine Create<TMessage>(RankKernel<TMessage> kernel) where TMessage : unmanaged;
}
