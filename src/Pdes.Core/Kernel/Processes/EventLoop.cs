using System.Runtime.Intrinsics.X86;

namespace Pdes.Kernel;

/// <summary>Runs the events of one group of LPs. It has its own copy of what a change of group must read.</summary>
abstract class EventLoop(ProcessGroup group)
{
    public ProcessGroup Group { get; } = group;

    public ProcessRange Locals { get; } = group.Locals;

    public LinkTable Links { get; } = group.Links;

    public ProcessRange SharedTargets { get; } = group.Links.Shared.To;

    public long SharedMinDelay { get; } = group.Links.SharedMinDelay;

    /// <summary>Runs events for as long as they are due, are for LPs of this type and fit the budget.</summary>
    /// <returns>The budget left.</returns>
    public abstract int Run(int budget);
}

/// <summary>The type parameters let the JIT compile the model's handler and the engine's seam into the loop.</summary>
sealed unsafe class EventLoop<TMessage, TProcess, TSeam>(ProcessGroup<TMessage, TProcess> group, TSeam engineSeam)
    : EventLoop(group)
    where TMessage : unmanaged
    where TProcess : unmanaged, IProcess<TMessage>
    where TSeam : struct, IEventSeam<TMessage>
{
    const int CachedBytes = 16 << 10, CacheLine = NativePages.CacheLine;

    readonly RankKernel<TMessage> owner = group.Kernel;
    readonly bool wantsPrefetch = (long)group.Kernel.LocalCount * group.SlotBytes > CachedBytes;
    readonly bool hasManyLinks = group.Links.PlainCount * sizeof(int) > 2 * CachedBytes;

    // Valid only at the members' indices.
    readonly ProcessSlot<TProcess>* slotsByLocal = group.SlotOf(0);

    [MethodImpl(AggressiveOptimization)]
    public override int Run(int budget)
    {
        RankKernel<TMessage> kernel = owner;
        EventSet<TMessage> events = kernel.Events;
        ProcessRange locals = Locals;
        ProcessSlot<TProcess>* slots = slotsByLocal;
        TSeam seam = engineSeam;
        for (; budget > 0; budget--)
        {
            Event<TMessage>* next = events.Peek();
            long now = next->Envelope.Time;
            if (now >= kernel.Limit) break;
            if (!locals.Contains(next->Envelope.Target))
            {
                // A model may have thousands of groups of one type, so their events share a loop.
                if (kernel.LoopOf(next->Envelope.Target) is not EventLoop<TMessage, TProcess, TSeam> alike) break;
                locals = alike.Locals;
                slots = alike.slotsByLocal;
                kernel.UseLinksOf(alike);
            }

            if (kernel.DropIfCancelled(next)) continue;
            ProcessSlot<TProcess>* slot = slots + next->Envelope.Target;
            TMessage message = next->Message;
            kernel.Current = next->Envelope;
            events.Pop(next);
            if (wantsPrefetch) Prefetch(slots, events, kernel.Memory);

            if (!seam.Admit(kernel.Current, message, slot)) continue;
            var sim = new Context<TMessage>(kernel, ref slot->Header, now);
            slot->State.Handle(in message, ref sim);
            kernel.Memory.TidyIfDue(slot, kernel.Current);
        }

        return budget;
    }

    [MethodImpl(AggressiveInlining)]
    void Prefetch(ProcessSlot<TProcess>* slots, EventSet<TMessage> events, ProcessMemory memory)
    {
        if (!Sse.IsSupported) return;
        int size = sizeof(ProcessSlot<TProcess>);
        byte* upcoming = (byte*)(slots + events.UpcomingTarget);
        Sse.Prefetch0(upcoming);
        if (size > CacheLine) Sse.Prefetch0(upcoming + CacheLine);
        if (size > 2 * CacheLine) Sse.Prefetch0(upcoming + 2 * CacheLine);
        if (size > CacheLine / 2) Sse.Prefetch0(upcoming + Math.Min(size - 1, 3 * CacheLine));
        if (hasManyLinks) Links.Prefetch(events.ImminentTarget - Locals.First);
        if (!memory.WantsPrefetch) return;
        memory.PrefetchAddress(events.UpcomingTarget);
        memory.Prefetch(events.ImminentTarget);
    }
}
