namespace Pdes.Kernel;

/// <summary>Runs this rank's events in order, each in the loop of its LP's type.</summary>
sealed unsafe partial class RankKernel<TMessage> : RankKernel where TMessage : unmanaged
{
    const int FewCancellations = 1024;

    public readonly EventSet<TMessage> Events = new();

    readonly ProcessGroup[] groups;
    readonly HandlerProbe? probe = HandlerProbe.OfThread;
    EventLoop[] loops;
    LoopIndex loopOf;
    volatile Activity activity;
    long queries;

    public RankKernel(
        Model model, Blueprint<TMessage> blueprint, Partition partition, RankLinks links, ITransport transport)
        : base(model, blueprint, partition, links, transport)
    {
        ownBlock = partition.BlockOf(Rank);
        ownScattered = partition.ScatteredOn(Rank);
        BypassRouter(true);
        directRouter = new(this);
        router = directRouter;
        groups = blueprint.CreateGroups(this);
        loops = Array.ConvertAll(groups, group => group.PlainLoop());
        loopOf = new(loops, LocalCount);
        probe?.Add(this);
    }

    enum Activity
    {
        None,
        Events,
        OtherHandlers,
    }

    public override long NextTime
    {
        [MethodImpl(AggressiveOptimization)]
        get
        {
            Envelope* next = &Events.Peek()->Envelope;
            if (Notices.EarliestFault is not { } fault || next->Precedes(fault.At)) return next->Time;
            return Math.Max(next->Time, fault.EndsAt);
        }
    }

    public override int PendingCount => Events.Count;

    public override HandlerCall? CurrentCall => activity == Activity.None
        ? null
        : new(this, Current.Time, EventId.Of(Current), Current.Target, Attempted + queries, IsInEvents);

    bool IsInEvents => activity == Activity.Events;

    public int LargestSlot => groups.Length == 0 ? 0 : groups.Max(group => group.SlotBytes);

    [MethodImpl(AggressiveInlining)]
    public ProcessGroup GroupOf(int local) => loopOf[local].Group;

    [MethodImpl(AggressiveInlining)]
    public EventLoop LoopOf(int local) => loopOf[local];

    public override Type TypeOf(int local) => GroupOf(local).GetType().GenericTypeArguments[^1];

    public override void UseLoops(IEventLoopFactory factory)
    {
        loops = Array.ConvertAll(groups, group => group.LoopFrom(factory));
        loopOf = new(loops, LocalCount);
    }

    public override void Compile()
    {
        HotCode.Compile(
            [this, Events, Books, Cancellations, router, .. groups, .. loops],
            typeof(BucketWheel<TMessage>),
            typeof(BucketSorter<TMessage>),
            typeof(EventSpread<TMessage>),
            typeof(BinOffsets));
        foreach (ProcessGroup group in groups) HotCode.CompileState(group.GetType().GenericTypeArguments[^1]);
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Execute(long limit, int budget)
    {
        // Nothing runs past a fault. An event before it still may, and can undo one that is not final.
        if (Notices.EarliestFault is { } fault) budget = Events.Peek()->Envelope.Precedes(fault.At) ? 1 : 0;
        if (Cancellations.Count > Math.Max(FewCancellations, Events.Count / 2)) Events.RemoveCancelled(Cancellations);
        Limit = Math.Min(limit, End);
        int left = budget;
        activity = Activity.Events;
        try
        {
            if (Traffic is null) RunLoops(ref left);
            else RunAndSample(Traffic, ref left);
        }
        catch (Exception error) when (IsModelsOwn(error))
        {
            Fail(error);
            left--;
        }

        activity = Activity.None;
        Attempted += budget - left;
        return budget - left;
    }

    /// <summary>Pops the event that the set has just shown, if it has been cancelled.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool DropIfCancelled(Event<TMessage>* first)
    {
        if (!Cancellations.Unmark(first->Envelope)) return false;
        Events.Pop(first);
        Dropped++;
        return true;
    }

    public override void ForEachLoop(Action<EventLoop> action) => Call(Activity.OtherHandlers, () =>
    {
        foreach (EventLoop loop in loops)
        {
            UseLinksOf(loop);
            action(loop);
        }
    });

    /// <summary>Has an LP handle an event again, from its slot of then, for the router and escrow to see.</summary>
    public void Rerun(in Event<TMessage> past, void* slotBefore)
    {
        Envelope present = Current;
        Current = past.Envelope;
        IsPeeking = true;
        try
        {
            UseLinksOf(loopOf[Current.Target]);
            GroupOf(Current.Target).HandleAgain(Unsafe.AsPointer(in past), slotBefore);
        }
        catch (Exception error) when (IsModelsOwn(error))
        {
            // So it did the first time.
        }

        IsPeeking = false;
        Current = present;
        UseLinksOf(loopOf[Current.Target]);
    }

    public override void CallOutOfTurn(Action handle) => Call(Activity.Events, handle);

    [MethodImpl(AggressiveOptimization)]
    public override long EarliestOutput(int local, long from)
    {
        int running = Current.Target;
        Current.Target = local;
        long bound = from;
        activity = Activity.Events;
        try
        {
            bound = GroupOf(local).EarliestOutput(local, from);
        }
        catch (Exception error) when (IsModelsOwn(error))
        {
            if (Notices.EarliestFault is null) Fail(error, isQuery: true);
        }

        activity = Activity.None;
        queries++;
        Current.Target = running;
        return bound;
    }

    public override int CountPendingWithin(long ticks) => Events.CountWithin(ticks);

    public override uint[] SentBySpan(int spanLength)
    {
        uint[] bySpan = new uint[(LocalCount + spanLength - 1) / spanLength];
        foreach (ProcessGroup group in groups) group.AddSent(bySpan, spanLength);
        return bySpan;
    }

    public override KernelCopy NewCopy() => new KernelCopy<TMessage>(this, groups);

    public override TResult Accept<TResult>(IKernelVisitor<TResult> visitor) => visitor.Visit(this);

    public override void Dispose()
    {
        probe?.Remove(this);
        base.Dispose();
        Events.Dispose();
        foreach (ProcessGroup group in groups) group.Dispose();
    }

    public override void FinishProcesses(long time, bool keepsState)
    {
        Router<TMessage> own = router;
        Router = new DiscardingRouter<TMessage>(this, keepsLocalEvents: false);
        ForEachLoop(loop => loop.Group.Finish(time, keepsState));
        Router = own;
    }

    void Call(Activity kind, Action handlers)
    {
        activity = kind;
        try
        {
            handlers();
        }
        catch (Exception error) when (IsModelsOwn(error))
        {
            Fail(error);
        }

        activity = Activity.None;
    }

    /// <summary>Leaves the loops for each sample, so that the events between pay nothing.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    void RunAndSample(TrafficSample traffic, ref int left)
    {
        while (left > 0)
        {
            int allowed = Math.Min(left, traffic.EventsUntilNext);
            int unused = allowed;
            RunLoops(ref unused);
            left -= allowed - unused;
            traffic.Pass(allowed - unused, Current);
            if (unused > 0) return;
        }
    }

    /// <summary>Apart from <see cref="Execute"/>, as a method that catches keeps its variables in memory.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    void RunLoops(ref int left)
    {
        while (left > 0)
        {
            Event<TMessage>* next = Events.Peek();
            if (next->Envelope.Time >= Limit) return;
            EventLoop loop = loopOf[next->Envelope.Target];
            UseLinksOf(loop);
            int before = left;
            left = loop.Run(before);
            if (left == before) return;
        }
    }
}
