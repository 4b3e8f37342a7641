using System.Runtime.InteropServices;
using MessagePack;
using Pdes.Contract;
using Pdes.Engines.TimeWarp;
using Pdes.Native;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Kernel;

/// <summary>Runs this rank's events. RankKernelSending.cs has what becomes of the messages that they send.</summary>
sealed unsafe partial class RankKernel<TMessage> : RankKernel where TMessage : unmanaged
{
    const int FewCancellations = 1024;

    public readonly EventSet<TMessage> Events = new();

    readonly ProcessGroup<TMessage>[] groups;
    readonly GroupIndex<TMessage> groupIndex;
    Journal<TMessage>? journal;

    public RankKernel(
        Model model, Blueprint blueprint, Partition partition, Channels channels,
        List<Func<RankKernel<TMessage>, ProcessGroup<TMessage>>> groupFactories)
        : base(model, blueprint, partition, channels)
    {
        directTargets = ownBlock = partition.BlockOf(Rank);
        groups = [.. groupFactories.ConvertAll(create => create(this)).FindAll(group => group.Locals.Count > 0)];
        groupIndex = new(groups, LocalCount);
        HotCode.Compile([this, Events, Books, Cancellations, .. groups], typeof(BucketWheel<TMessage>), typeof(BucketSorter<TMessage>), typeof(EventSpread<TMessage>), typeof(BinOffsets));
    }

    public override long NextTime
    {
        [MethodImpl(AggressiveOptimization)]
        get
        {
            Envelope* next = &Events.Peek()->Envelope;
            return Notices.EarliestFault is { } fault && !next->Precedes(fault.At) ? Math.Max(next->Time, fault.EndsAt) : next->Time;
        }
    }

    public override bool NextIsDeparture => Notices.EarliestFault is null && Events.Count > 0 && Events.Peek()->Envelope.IsDeparture;

    public override int PendingCount => Events.Count;

    public int LargestSlot => groups.Length == 0 ? 0 : groups.Max(group => group.SlotBytes);

    public override void Start() => ForEachGroup(group => group.Start());

    public override IEngine Accept(IEngineFactory factory) => factory.Create(this);

    public override IEnumerable<byte[]> Save() => KernelSnapshot<TMessage>.Save(this);

    public override void Load(ChunkKind kind, ref MessagePackReader reader) => KernelSnapshot<TMessage>.Load(this, kind, ref reader);

    [MethodImpl(AggressiveInlining)]
    public ProcessGroup<TMessage> GroupOf(int local) => groupIndex[local];

    public override bool HasLookback(int local) => GroupOf(local).Ability >= Ability.Lookback;

    public override bool HasLookahead(int local) => GroupOf(local).Ability >= Ability.Lookahead;

    [MethodImpl(AggressiveOptimization)]
    public override long EarliestOutput(int local, long from)
    {
        int running = Current.Target;
        Current.Target = local;
        long bound = GroupOf(local).EarliestOutput(local, from);
        Current.Target = running;
        return bound;
    }

    public override void ReleaseBefore(long time) => ForEachGroup(group => group.ReleaseBefore(Math.Min(time, End), Lookback!));

    /// <summary>From now on, all that handlers do is kept in <paramref name="log"/>; null ends that.</summary>
    public void Speculate(Journal<TMessage>? log)
    {
        Intercept(journal = log);
        Books.Divert(Memory.Undo = log?.Effects);
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Execute(long limit, int budget)
    {
        // Nothing runs past a fault. An event before it still may, and under Time Warp can undo it.
        if (Notices.EarliestFault is { } fault) budget = Events.Peek()->Envelope.Precedes(fault.At) ? 1 : 0;
        if (Cancellations.Count > FewCancellations && Cancellations.Count > Events.Count / 2) Events.RemoveCancelled(Cancellations);
        Limit = Math.Min(limit, End);
        int left = budget;
        try
        {
            RunGroups(ref left);
        }
        catch (Exception error) when (error is not (Transport.RankFailedException or Transport.TransportException))
        {
            Fail(error);
            journal?.End();
            left--;
        }

        Attempted += budget - left;
        return budget - left;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Deliver(ReadOnlySpan<byte> batch)
    {
        ReadOnlySpan<Event<TMessage>> events = MemoryMarshal.Cast<byte, Event<TMessage>>(batch);
        if (interceptor is not null)
        {
            interceptor.Receive(events);
            return;
        }

        foreach (ref readonly Event<TMessage> received in events)
        {
            if (received.Envelope.Time < SafeBefore) throw SendErrors.BrokenPromise(Blueprint.NameOf((int)(uint)received.Envelope.Order));
            Events.Push(received);
        }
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

    public override void Dispose()
    {
        base.Dispose();
        Events.Dispose();
        foreach (ProcessGroup<TMessage> group in groups) group.Dispose();
    }

    protected override void FinishProcesses(long time, bool keepsState)
    {
        IInterceptor<TMessage>? own = interceptor;
        Intercept(nowhere);
        ForEachGroup(group => group.Finish(time, keepsState));
        Intercept(own);
    }

    protected override void Notify(Notice notice)
    {
        if (journal is null)
        {
            base.Notify(notice);
            return;
        }

        Notices.Add(notice);
        journal.Notified(notice.Kind);
    }

    /// <summary>Apart from <see cref="Execute"/>, as a method that catches keeps its variables in memory.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    void RunGroups(ref int left)
    {
        for (Event<TMessage>* next; left > 0 && (next = Events.Peek())->Envelope.Time < Limit;)
        {
            ProcessGroup<TMessage> group = Activate(GroupOf(next->Envelope.Target));
            int before = left;
            left = journal is not null ? group.Speculate(journal, before) : Lookback is { } limits ? group.LookBack(limits, before) : group.Execute(before);
            if (left == before) break;
        }
    }

    void ForEachGroup(Action<ProcessGroup<TMessage>> action)
    {
        try
        {
            foreach (ProcessGroup<TMessage> group in groups) action(Activate(group));
        }
        catch (Exception error) when (error is not (Transport.RankFailedException or Transport.TransportException))
        {
            Fail(error);
        }
    }
}
