namespace Pdes.Kernel;

/// <summary>One rank's LPs and pending events, as the engines see them: without the message type.</summary>
abstract class RankKernel : IDisposable
{
    public readonly Model Model;
    public readonly int ProcessCount;
    public readonly ProcessMemory Memory;
    public readonly Cancellations Cancellations = new();

    public Bookkeeper Books;

    public MoveWatcher? MoveWatcher;

    /// <summary>Null while no one wants to know who sends to whom.</summary>
    public TrafficSample? Traffic;

    /// <summary>The event being handled, or the last one. Its time is -1 until the first.</summary>
    public Envelope Current = new() { Time = -1 };

    /// <summary>The running <see cref="Execute"/> stops before this time.</summary>
    public long Limit;

    /// <summary>Events that have come up and been dropped, as they no longer stood.</summary>
    public long Dropped;

    /// <summary>The other ranks have promised to send nothing before this time.</summary>
    public long SafeBefore;

    protected RankKernel(Model model, Blueprint blueprint, Partition partition, RankLinks links, ITransport transport)
    {
        Model = model;
        Blueprint = blueprint;
        Partition = partition;
        ProcessCount = blueprint.ProcessCount;
        Rank = transport.Rank;
        LocalCount = partition.CountOf(Rank);
        End = model.Settings.End;
        Border = links.Border;
        Channels = new(this, transport, links);
        Books = new(model.NewLedger(), () => CurrentId);
        Memory = new(LocalCount);
    }

    public Blueprint Blueprint { get; }

    public Partition Partition { get; }

    /// <inheritdoc cref="RankLinks.Border"/>
    public LinkSpool Border { get; }

    public Channels Channels { get; }

    public int Rank { get; }

    public int LocalCount { get; }

    public Notices Notices { get; private set; } = new();

    /// <summary>Null while every event that runs is final.</summary>
    public Escrow? Escrow
    {
        get;
        set
        {
            field = value;
            Memory.Escrow = value;
            Books.HandTo(value);
        }
    }

    /// <summary>No event at or past this time needs to run.</summary>
    public long End { get; private set; }

    /// <summary>Events run so far, whether or not they were undone later.</summary>
    public long Executed => Attempted - Dropped;

    /// <summary>
    /// The time of the first pending event; never if there is none. Those that follow a fault count as past its tick.
    /// </summary>
    public abstract long NextTime { get; }

    public abstract int PendingCount { get; }

    public abstract int EventBytes { get; }

    /// <summary>Null unless a model's handler is running. Another thread may ask.</summary>
    public abstract HandlerCall? CurrentCall { get; }

    /// <summary>The model's struct for one of this rank's LPs.</summary>
    public abstract Type TypeOf(int local);

    /// <summary>A handler that runs only to show what it does leaves no notices, rows or cancelled timers.</summary>
    protected bool IsPeeking { get; set; }

    protected long Attempted { get; set; }

    int CurrentId => Partition.IdOf(Rank, Current.Target);

    public void EndBy(long time)
    {
        End = Math.Min(End, time);
        Limit = Math.Min(Limit, time);
    }

    /// <summary>Goes on with the tallies and notices of the kernel that this rank had before.</summary>
    public void Succeed(RankKernel earlier)
    {
        earlier.Books.Flush();
        Books = new(earlier.Books.Ledger, () => CurrentId);
        Notices = earlier.Notices;
        EndBy(earlier.End);
    }

    /// <summary>Has an engine's own loops run the events from now on.</summary>
    public abstract void UseLoops(IEventLoopFactory factory);

    /// <summary>Throws away all further events for other ranks, as the run is only being tried out.</summary>
    public abstract void CutOff();

    /// <summary>Compiles the hot code, with the loops and the router now in use.</summary>
    public abstract void Compile();

    public void Start() => ForEachLoop(loop => loop.Group.Start());

    /// <summary>
    /// Runs up to <paramref name="budget"/> events before <paramref name="limit"/>, in order. Returns how many.
    /// </summary>
    public abstract int Execute(long limit, int budget);

    /// <summary>Calls into each group of LPs outside any event. What a model throws becomes a fault.</summary>
    public abstract void ForEachLoop(Action<EventLoop> action);

    /// <summary>For handling events that have left the event set. What a model throws becomes a fault.</summary>
    public abstract void CallOutOfTurn(Action handle);

    /// <summary>Takes events that another rank sent.</summary>
    public abstract void Deliver(ReadOnlySpan<byte> parcel);

    /// <summary>See <see cref="ILookaheadProcess{TMessage}"/>.</summary>
    public abstract long EarliestOutput(int local, long from);

    /// <summary>Roughly how many pending events lie within so many ticks of the first. It looks at them all.</summary>
    public abstract int CountPendingWithin(long ticks);

    /// <summary>The messages sent so far by each span of so many LPs. The counts may have wrapped.</summary>
    public abstract uint[] SentBySpan(int spanLength);

    /// <summary>Gives its LPs and events.</summary>
    public void Save(ChunkSink sink) => KernelSnapshot.Save(this, sink);

    public void Load(ChunkKind kind, ref MessagePackReader reader) => KernelSnapshot.Load(this, kind, ref reader);

    /// <summary>An LP's header and state.</summary>
    public abstract Span<byte> SlotOf(int local);

    /// <summary>Adds every pending event that still stands to the snapshot.</summary>
    public abstract void ShowEvents(KernelSnapshot snapshot);

    /// <summary>Takes events whose receivers are known by their ids.</summary>
    public abstract void AddSavedEvents(ReadOnlySpan<byte> events);

    public abstract KernelCopy NewCopy();

    public abstract TResult Accept<TResult>(IKernelVisitor<TResult> visitor);

    /// <summary>Whether each of this rank's LPs implements a generic interface.</summary>
    public bool[] LocalsWith(Type ability)
    {
        bool[] marks = new bool[LocalCount];
        foreach (ProcessRange ids in Blueprint.With(ability))
        {
            ProcessRange locals = Partition.LocalsOf(Rank, ids);
            marks.AsSpan(locals.First, locals.Count).Fill(true);
        }

        return marks;
    }

    public void Print(string text) => Notify(new(NoticeKind.Output, Current, OfCurrentEvent(text)));

    /// <summary>Only while records are kept.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Record<TRow>(int table, long date, in TRow row) where TRow : unmanaged
    {
        if (Notices.Rows![table] is not { } rows || IsPeeking) return;
        long position = rows.Add(date, Current, row);
        Escrow?.Recorded(table, position);
    }

    public void RequestStop(long now)
    {
        long notice = Blueprint.StopNotice ?? throw SendErrors.StopNotAllowed();
        Notify(new(NoticeKind.Stop, Current, "", EndsAt: now + notice));
    }

    /// <summary>Lets the LPs close their statistics, and returns this rank's tallies.</summary>
    public Ledger Finish(long time, bool hasFailedElsewhere = false)
    {
        Escrow = null;
        Books.LastTime = time - 1;
        if (Notices.EarliestFault is null && !hasFailedElsewhere) FinishProcesses(time, keepsState: false);
        Books.Flush();
        Books.Ledger.CloseLevels(time);
        return Books.Ledger;
    }

    /// <summary>The tallies that <see cref="Finish"/> would give now, with nothing changed.</summary>
    public Ledger Peek(long time)
    {
        Escrow? escrow = Escrow;
        Bookkeeper real = Books;
        Envelope latest = Current;
        Escrow = null;
        real.Flush();

        Books = new(real.Ledger.Copy(), () => CurrentId) { LastTime = time - 1 };
        IsPeeking = true;
        FinishProcesses(time, keepsState: true);
        IsPeeking = false;
        Books.Flush();
        Ledger peeked = Books.Ledger;
        peeked.CloseLevels(time);

        Books = real;
        Current = latest;
        Escrow = escrow;
        return peeked;
    }

    public virtual void Dispose() => Memory.Dispose();

    public static bool IsModelsOwn(Exception error) => error is not (RankFailedException or TransportException);

    /// <summary>Calls each LP's <see cref="IProcess{TMessage}.Finish"/>, and drops what they send.</summary>
    public abstract void FinishProcesses(long time, bool keepsState);

    /// <summary>Makes what a model has thrown a fault of the current event.</summary>
    public void Fail(Exception error, bool isQuery = false)
    {
        string text = OfCurrentEvent(ModelException.CauseOf(error));
        string? method = ModelCode.FramesOf(error, withPlaces: false).FirstOrDefault()?.Method;
        var origin = new FaultOrigin(ModelCode.NameOfProcess(TypeOf(Current.Target)), method, isQuery);
        Model.FaultWatcher?.Invoke(text, origin, error);
        Notify(new(NoticeKind.Fault, Current, text, EndsAt: Current.Time + 1, origin));
    }

    /// <summary>The model has found that the run cannot go on, through no fault of its code.</summary>
    public void Abandon(string reason) =>
        Notify(new(NoticeKind.Fault, Current, OfCurrentEvent(reason), EndsAt: Current.Time + 1));

    void Notify(Notice notice)
    {
        if (IsPeeking) return;
        Notices.Add(notice);
        if (Escrow is null) EndBy(notice.EndsAt);
        else Escrow.Notified(notice.Kind);
    }

    string OfCurrentEvent(string text) =>
        $"{Blueprint.NameOf(CurrentId)} at time {Model.Time.Format(Math.Max(Current.Time, 0))}: {text}";
}
