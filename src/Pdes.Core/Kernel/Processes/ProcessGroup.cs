using System.Runtime.Intrinsics.X86;
using Pdes.Engines.Lookback;
using Pdes.Engines.TimeWarp;
using Pdes.Native;
using Pdes.Transport;

namespace Pdes.Kernel;

/// <summary>What the kernel keeps for each LP, in front of the model's state.</summary>
struct ProcessHeader
{
    public RandomStream Random;
    public uint Sent;
    public int Id;
}

/// <summary>This rank's share of the LPs of one type.</summary>
abstract unsafe class ProcessGroup<TMessage>(RankKernel<TMessage> kernel, ProcessRange ids) : IDisposable where TMessage : unmanaged
{
    protected readonly RankKernel<TMessage> Kernel = kernel;

    /// <summary>The members' indices on this rank.</summary>
    public ProcessRange Locals { get; } = kernel.Partition.LocalsOf(kernel.Rank, ids);

    public LinkTable Links { get; } = new(kernel.Blueprint.Links, ids, kernel.Partition, kernel.Rank);

    /// <summary>The size of one LP's header and state.</summary>
    public abstract int SlotBytes { get; }

    public virtual Ability Ability => Ability.None;

    public abstract void Start();

    /// <summary>Runs events for as long as they are due, are for this group and fit the budget. Returns the budget left.</summary>
    public abstract int Execute(int budget);

    /// <summary>As <see cref="Execute"/>, but with each event's step kept in the journal.</summary>
    public abstract int Speculate(Journal<TMessage> journal, int budget);

    /// <summary>An LP's header and state.</summary>
    public abstract Span<byte> BytesOf(int local);

    /// <summary>Puts back a slot that <see cref="Speculate"/> saved.</summary>
    public abstract void Restore(int local, void* saved);

    /// <summary>As <see cref="Execute"/>, under a lookback protocol.</summary>
    public virtual int LookBack(LookbackLimits limits, int budget)
    {
        long limit = Kernel.Limit;
        Kernel.Limit = Math.Min(limit, limits.Ordinary);
        int left = Execute(budget);
        if (left < budget) limits.Clock = Math.Max(limits.Clock, Kernel.Current.Time);
        Kernel.Limit = Math.Min(limit, Kernel.End);
        return left;
    }

    /// <summary>Has the LPs handle the events before <paramref name="time"/> that they still hold.</summary>
    public virtual void ReleaseBefore(long time, LookbackLimits limits)
    {
    }

    /// <summary>See <see cref="ILookaheadProcess{TMessage}"/>.</summary>
    public virtual long EarliestOutput(int local, long from) => from;

    public abstract void Finish(long time, bool keepsState);

    public abstract void Dispose();
}

/// <summary>The type parameter lets the JIT compile the model's handler into the event loop.</summary>
unsafe class ProcessGroup<TMessage, TProcess> : ProcessGroup<TMessage>
    where TMessage : unmanaged
    where TProcess : unmanaged, IProcess<TMessage>
{
    const int CachedBytes = 16 << 10;

    readonly bool wantsPrefetch;
    NativeBuffer<Slot> slots;

    public ProcessGroup(RankKernel<TMessage> kernel, ProcessRange ids, Func<int, TProcess> create) : base(kernel, ids)
    {
        slots = new(Locals.Count);
        wantsPrefetch = (long)kernel.LocalCount * sizeof(Slot) > CachedBytes;
        for (int member = 0; member < Locals.Count; member++)
        {
            int id = kernel.Partition.IdOf(kernel.Rank, Locals.First + member);
            slots.Items[member] = new Slot
            {
                Header = new() { Random = RandomStream.OfProcess(kernel.Model.Seed, id), Id = id },
                State = create(id - ids.First),
            };
        }
    }

    public override int SlotBytes => sizeof(Slot);

    [MethodImpl(AggressiveOptimization)]
    public override void Start()
    {
        for (int member = 0; member < Locals.Count; member++)
        {
            Slot* slot = slots.Items + member;
            Kernel.Current = new() { Time = -1, Order = (uint)slot->Header.Id, Target = Locals.First + member };
            var sim = new Context<TMessage>(Kernel, ref slot->Header, 0);
            slot->State.Start(ref sim);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Execute(int budget)
    {
        RankKernel<TMessage> kernel = Kernel;
        EventSet<TMessage> events = kernel.Events;
        ProcessRange locals = Locals;
        Slot* byLocal = slots.Items - locals.First;
        for (; budget > 0; budget--)
        {
            Event<TMessage>* next = events.Peek();
            long now = next->Envelope.Time;
            if (now >= kernel.Limit || !locals.Contains(next->Envelope.Target)) break;
            if (kernel.DropIfCancelled(next)) continue;
            Slot* slot = byLocal + next->Envelope.Target;
            TMessage message = next->Message;
            kernel.Current = next->Envelope;
            events.Pop(next);
            if (wantsPrefetch) Prefetch(byLocal, events, kernel.Memory);

            var sim = new Context<TMessage>(kernel, ref slot->Header, now);
            slot->State.Handle(in message, ref sim);
        }

        return budget;
    }

    [MethodImpl(AggressiveOptimization)]
    public override int Speculate(Journal<TMessage> journal, int budget)
    {
        RankKernel<TMessage> kernel = Kernel;
        EventSet<TMessage> events = kernel.Events;
        ProcessRange locals = Locals;
        Slot* byLocal = slots.Items - locals.First;
        for (; budget > 0; budget--)
        {
            Event<TMessage>* first = events.Peek();
            if (first->Envelope.Time >= kernel.Limit || !locals.Contains(first->Envelope.Target)) break;
            if (kernel.DropIfCancelled(first)) continue;
            Event<TMessage> next = *first;
            events.Pop(first);
            if (wantsPrefetch) Prefetch(byLocal, events, kernel.Memory);

            Slot* slot = byLocal + next.Envelope.Target, saved = (Slot*)journal.Begin(next);
            *saved = *slot;
            kernel.Current = next.Envelope;
            var sim = new Context<TMessage>(kernel, ref slot->Header, next.Envelope.Time);
            slot->State.Handle(in next.Message, ref sim);
            journal.End();
        }

        return budget;
    }

    public override Span<byte> BytesOf(int local) => new(SlotOf(local), sizeof(Slot));

    public override void Restore(int local, void* saved)
    {
        // The sequence number runs on. Only its order matters, and so a message sent again never passes for the one cancelled.
        Slot* slot = SlotOf(local);
        uint sent = slot->Header.Sent;
        *slot = *(Slot*)saved;
        slot->Header.Sent = sent;
    }

    public override void Finish(long time, bool keepsState)
    {
        for (int member = 0; member < Locals.Count; member++)
        {
            Slot* slot = slots.Items + member;
            Kernel.Current = new() { Time = time, Order = (uint)slot->Header.Id, Target = Locals.First + member };
            var sim = new Context<TMessage>(Kernel, ref slot->Header, time);
            (Slot before, byte[] memory) = (*slot, keepsState ? Kernel.Memory.Used(Locals.First + member).ToArray() : []);
            slot->State.Finish(ref sim);
            *slot = before;
            Kernel.Memory.Restore(Locals.First + member, 0, memory);
        }
    }

    public override void Dispose() => slots.Dispose();

    [MethodImpl(AggressiveInlining)]
    protected Slot* SlotOf(int local) => slots.Items + (local - Locals.First);

    [MethodImpl(AggressiveInlining)]
    static void Prefetch(Slot* byLocal, EventSet<TMessage> events, ProcessMemory memory)
    {
        if (!Sse.IsSupported) return;
        Slot* upcoming = byLocal + events.UpcomingTarget;
        Sse.Prefetch0(upcoming);
        if (sizeof(Slot) > 32) Sse.Prefetch0((byte*)upcoming + Math.Min(sizeof(Slot) - 1, 64));
        if (memory.WantsPrefetch) memory.Prefetch(events.ImminentTarget);
    }

    protected struct Slot
    {
        public ProcessHeader Header;
        public TProcess State;
    }
}
