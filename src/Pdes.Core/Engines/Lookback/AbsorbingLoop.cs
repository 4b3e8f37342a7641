using Pdes.Kernel;

namespace Pdes.Engines.Lookback;

/// <summary>
/// Runs LPs with lookback. Each has one reminder in the event set, for the answer to its earliest held event. One that
/// a straggler has preempted is left there, and dropped when its turn comes.
/// </summary>
abstract class AbsorbingLoop(ProcessGroup group) : EventLoop(group)
{
    /// <summary>Has the LPs handle the events before <paramref name="time"/> that they still hold.</summary>
    public abstract void ReleaseBefore(long time);
}

sealed unsafe class AbsorbingLoop<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group, LookbackState state)
    : AbsorbingLoop(group)
    where TMessage : unmanaged
    where TProcess : unmanaged, ILookbackProcess<TMessage>
{
    readonly RankKernel<TMessage> kernel = group.Kernel;
    readonly Release[] scheduled = state.Scheduled;

    // Valid only at the members' indices.
    readonly ProcessSlot<TProcess>* slots = group.SlotOf(0);

    [MethodImpl(AggressiveOptimization)]
    public override int Run(int budget)
    {
        for (; budget > 0; budget--)
        {
            Event<TMessage>* first = kernel.Events.Peek();
            if (first->Envelope.Time >= kernel.Limit || !Locals.Contains(first->Envelope.Target)) break;
            bool wentOn = first->Envelope.IsReminder ? TryAnswer(first) : TryTake(first);
            if (!wentOn) break;
        }

        return budget;
    }

    public override void ReleaseBefore(long time)
    {
        for (int local = Locals.First; local < Locals.End; local++)
            while (scheduled[local] is { Due: > 0 } release && release.Event.Time < time) Release(local, release);
    }

    [MethodImpl(AggressiveInlining)]
    bool TryAnswer(Event<TMessage>* reminder)
    {
        int local = reminder->Envelope.Target;
        Release release = scheduled[local];
        bool stands = release.Due == reminder->Envelope.Time;

        // The lookback constraint: an earlier event may yet come, so the answer must wait.
        if (stands && release.Event.Time >= state.InputBound) return false;
        kernel.Events.Pop(reminder);
        if (stands) Release(local, release);
        else kernel.Dropped++;
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    bool TryTake(Event<TMessage>* first)
    {
        long now = first->Envelope.Time;
        int local = first->Envelope.Target;
        bool absorbs = state.Absorbs[local];
        if (!absorbs && now >= state.OrdinaryBound) return false;
        if (kernel.DropIfCancelled(first)) return true;

        Event<TMessage> next = *first;
        kernel.Events.Pop(first);
        kernel.Current = next.Envelope;
        if (now < state.Clock) state.Stragglers++;
        else state.Clock = now;

        ProcessSlot<TProcess>* slot = slots + local;
        var sim = new Context<TMessage>(kernel, ref slot->Header, now);
        if (absorbs)
        {
            slot->State.Absorb(in next.Message, new(next.Envelope), ref sim);
            Schedule(local);
        }
        else
        {
            slot->State.Handle(in next.Message, ref sim);
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    void Release(int local, in Release release)
    {
        ProcessSlot<TProcess>* slot = slots + local;
        kernel.Current = release.Event.Envelope;
        var sim = new Context<TMessage>(kernel, ref slot->Header, release.Event.Time);
        scheduled[local] = default;
        slot->State.Release(ref sim);
        Schedule(local);
    }

    [MethodImpl(AggressiveOptimization)]
    void Schedule(int local)
    {
        ProcessSlot<TProcess>* slot = slots + local;
        var sim = new Context<TMessage>(kernel, ref slot->Header, state.Clock);
        ref Release own = ref scheduled[local];
        Release before = own;
        own = slot->State.NextRelease(ref sim) ?? default;
        if (before.Due > 0 && own.Due > 0 && own.Event.Precedes(before.Event)) state.Preemptions++;
        if (own.Due == before.Due) return;
        if (own.Due > own.Event.Time) kernel.Events.Push(new() { Envelope = Envelope.ReminderFor(local, own.Due) });
        else if (own != default) throw DueTooSoon();
    }

    static ModelException DueTooSoon() => new("its NextRelease is due no later than the event that it answers");
}
