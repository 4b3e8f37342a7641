using System.Runtime.InteropServices;
using Pdes.Partitioning;

namespace Pdes.Kernel;

/// <summary>Runs this rank's events, and checks and routes what its LPs send.</summary>
sealed unsafe class RankKernel<TMessage> : RankKernel where TMessage : unmanaged
{
    /// <summary>Later than any end, yet safe to add to any time.</summary>
    const long MaxDelay = 2 * TimeScale.MaxTicks;

    public readonly EventSet<TMessage> Events = new();

    readonly ProcessGroup<TMessage>[] groups;
    readonly ProcessRange ownBlock;
    ProcessGroup<TMessage> active = null!;
    ProcessRange sharedTargets;
    long sharedMinDelay;
    StandstillGuard standstill;
    bool finishing;

    public RankKernel(
        Model model, Blueprint blueprint, Partition partition, Channels channels,
        List<Func<RankKernel<TMessage>, ProcessGroup<TMessage>>> groupFactories)
        : base(model, blueprint, partition, channels)
    {
        ownBlock = partition.BlockOf(Rank);
        groups = [.. groupFactories.ConvertAll(create => create(this)).FindAll(group => group.Locals.Count > 0)];
        HotCode.Compile([this, Events, .. groups], typeof(BucketWheel<TMessage>), typeof(BucketSorter<TMessage>), typeof(EventSpread<TMessage>), typeof(BinOffsets));
    }

    public override long NextTime
    {
        [MethodImpl(AggressiveOptimization)]
        get => Fault is null ? Events.Peek()->Envelope.Time : TimeScale.Never;
    }

    public override void Start()
    {
        Tallies.MoveTo(0, Ledger);
        ForEachGroup(group => group.Start());
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Execute(long limit, int budget)
    {
        if (Fault is not null) return 0;
        int left = budget;
        try
        {
            for (Event<TMessage>* next; left > 0 && (next = Events.Peek())->Envelope.Time < Math.Min(limit, End);)
            {
                if (next->Envelope.Time >= Tallies.End) Tallies.MoveTo(next->Envelope.Time, Ledger);
                Limit = Math.Min(Math.Min(limit, End), Tallies.End);
                left = Activate(GroupOf(next->Envelope.Target)).Execute(left);
            }
        }
        catch (Exception error) when (error is not Transport.RankFailedException)
        {
            Fail(error);
        }

        Executed += budget - left;
        return budget - left;
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Deliver(ReadOnlySpan<byte> batch)
    {
        foreach (ref readonly Event<TMessage> received in MemoryMarshal.Cast<byte, Event<TMessage>>(batch)) Events.Push(received);
    }

    [MethodImpl(AggressiveInlining)]
    public void Send(ref ProcessHeader sender, long now, int to, long delay, sbyte priority, in TMessage message)
    {
        int depth = 0;
        bool plain = sharedTargets.Contains(to) ? delay >= sharedMinDelay : to == sender.Id && delay > 0;
        if (!plain || delay > MaxDelay)
        {
            depth = Check(sender.Id, to, delay);
            delay = Math.Min(delay, MaxDelay);
        }

        long time = now + delay;
        ulong order = Envelope.OrderOf(depth, priority, sender.Id);
        uint sequence = sender.Sent++;
        Event<TMessage>* sent = ownBlock.Contains(to) ? Events.TryAppend(time) : null;
        if (sent == null)
        {
            Route(time, order, sequence, to, message);
            return;
        }

        sent->Envelope.Time = time;
        sent->Envelope.Order = order;
        sent->Envelope.Sequence = sequence;
        sent->Envelope.Target = to - ownBlock.First;
        sent->Message = message;
    }

    public override void Dispose()
    {
        Events.Dispose();
        foreach (ProcessGroup<TMessage> group in groups) group.Dispose();
    }

    protected override void FinishProcesses(long time)
    {
        finishing = true;
        ForEachGroup(group => group.Finish(time));
    }

    /// <summary>Refuses a send that breaks a rule, and returns its zero-delay depth.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    int Check(int from, int to, long delay)
    {
        if (delay < 0) throw SendErrors.NegativeDelay(delay, Model.Time);
        if (to != from)
        {
            long lookahead = active.Links.Lookahead(Current.Target - active.Locals.First, to, Math.Min(delay, MaxDelay));
            if (lookahead == TimeScale.Never) throw SendErrors.NoLink(to, ProcessCount);
            if (delay < lookahead && Current.Time >= 0) throw SendErrors.BelowLookahead(to, delay, lookahead, Model.Time);
        }

        return delay > 0 ? 0 : standstill.DepthOfChild(Current, Events.Count);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Route(long time, ulong order, uint sequence, int to, TMessage message)
    {
        (int rank, int local) = ownBlock.Contains(to) ? new Place(Rank, to - ownBlock.First) : Partition.Locate(to);
        if (rank == Rank)
        {
            Events.Push(new() { Envelope = new() { Time = time, Order = order, Sequence = sequence, Target = local }, Message = message });
        }
        else if (!finishing)
        {
            ref Event<TMessage> sent = ref Channels.Append<Event<TMessage>>(rank);
            sent.Envelope.Time = time;
            sent.Envelope.Order = order;
            sent.Envelope.Sequence = sequence;
            sent.Envelope.Target = local;
            sent.Message = message;
        }
    }

    [MethodImpl(AggressiveInlining)]
    ProcessGroup<TMessage> GroupOf(int local)
    {
        int low = 0;
        for (int high = groups.Length; high - low > 1;)
        {
            int middle = (low + high) / 2;
            if (groups[middle].Locals.First <= local) low = middle;
            else high = middle;
        }

        return groups[low];
    }

    [MethodImpl(AggressiveInlining)]
    ProcessGroup<TMessage> Activate(ProcessGroup<TMessage> group)
    {
        sharedTargets = group.Links.Shared.To;
        sharedMinDelay = Math.Max(1, group.Links.Shared.Lookahead);
        return active = group;
    }

    void ForEachGroup(Action<ProcessGroup<TMessage>> action)
    {
        try
        {
            foreach (ProcessGroup<TMessage> group in groups) action(Activate(group));
        }
        catch (Exception error) when (error is not Transport.RankFailedException)
        {
            Fail(error);
        }
    }
}
