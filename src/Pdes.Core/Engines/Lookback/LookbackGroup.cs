using Pdes.Contract;
using Pdes.Kernel;

namespace Pdes.Engines.Lookback;

/// <summary>What a lookback protocol allows one rank just now.</summary>
sealed class LookbackLimits(bool[] absorbs, Figures figures)
{
    /// <summary>Which LPs take events out of order. The others run as ordinary LPs.</summary>
    public readonly bool[] Absorbs = absorbs;

    public readonly Figures Figures = figures;

    /// <summary>No event before this time can still come from another rank.</summary>
    public long Input;

    /// <summary>No event before this time can still reach an ordinary LP.</summary>
    public long Ordinary;

    /// <summary>The time of the latest event that this rank has run.</summary>
    public long Clock = -1;
}

/// <summary>
/// LPs with lookback. Each has one departure in the event set, for the answer to its earliest held event. A departure that
/// a straggler has preempted is left there, and dropped when its turn comes.
/// </summary>
sealed unsafe class LookbackGroup<TMessage, TProcess>(RankKernel<TMessage> kernel, ProcessRange ids, Func<int, TProcess> create)
    : LookaheadGroup<TMessage, TProcess>(kernel, ids, create)
    where TMessage : unmanaged
    where TProcess : unmanaged, ILookbackProcess<TMessage>
{
    Release[] scheduled = [];

    public override Ability Ability => Ability.Lookback;

    public override long EarliestOutput(int local, long from) =>
        base.EarliestOutput(local, scheduled.Length > 0 && scheduled[local - Locals.First] is { Due: > 0, Event.Time: var held } ? Math.Min(from, held) : from);

    [MethodImpl(AggressiveOptimization)]
    public override int LookBack(LookbackLimits limits, int budget)
    {
        RankKernel<TMessage> kernel = Kernel;
        if (scheduled.Length == 0) scheduled = new Release[Locals.Count];
        for (; budget > 0; budget--)
        {
            Event<TMessage>* first = kernel.Events.Peek();
            (long now, int local) = (first->Envelope.Time, first->Envelope.Target);
            if (now >= kernel.Limit || !Locals.Contains(local)) break;
            if (first->Envelope.IsDeparture)
            {
                Release release = scheduled[local - Locals.First];
                bool stands = release.Due == now;

                // The lookback constraint: an earlier event may yet come, so the answer must wait.
                if (stands && release.Event.Time >= limits.Input) break;
                kernel.Events.Pop(first);
                if (stands) Release(local, release, limits);
                else kernel.Dropped++;
                continue;
            }

            if (!limits.Absorbs[local] && now >= limits.Ordinary) break;
            if (kernel.DropIfCancelled(first)) continue;
            Event<TMessage> next = *first;
            kernel.Events.Pop(first);
            kernel.Current = next.Envelope;
            if (now < limits.Clock) limits.Figures[Figure.Stragglers]++;
            else limits.Clock = now;

            Slot* slot = SlotOf(local);
            var sim = new Context<TMessage>(kernel, ref slot->Header, now);
            if (limits.Absorbs[local])
            {
                slot->State.Absorb(in next.Message, new(next.Envelope), ref sim);
                Schedule(local, limits);
            }
            else
            {
                slot->State.Handle(in next.Message, ref sim);
            }
        }

        return budget;
    }

    public override void ReleaseBefore(long time, LookbackLimits limits)
    {
        for (int member = 0; member < scheduled.Length; member++)
            while (scheduled[member] is { Due: > 0 } release && release.Event.Time < time) Release(Locals.First + member, release, limits);
    }

    [MethodImpl(AggressiveOptimization)]
    void Release(int local, in Release release, LookbackLimits limits)
    {
        Slot* slot = SlotOf(local);
        Kernel.Current = release.Event.Envelope;
        var sim = new Context<TMessage>(Kernel, ref slot->Header, release.Event.Time);
        scheduled[local - Locals.First] = default;
        slot->State.Release(ref sim);
        Schedule(local, limits);
    }

    [MethodImpl(AggressiveOptimization)]
    void Schedule(int local, LookbackLimits limits)
    {
        Slot* slot = SlotOf(local);
        var sim = new Context<TMessage>(Kernel, ref slot->Header, limits.Clock);
        ref Release own = ref scheduled[local - Locals.First];
        Release before = own;
        own = slot->State.NextRelease(ref sim) ?? default;
        if (before.Due > 0 && own.Due > 0 && own.Event.Precedes(before.Event)) limits.Figures[Figure.Preemptions]++;
        if (own.Due == before.Due) return;
        if (own.Due > own.Event.Time) Kernel.Events.Push(new() { Envelope = Envelope.DepartureOf(local, own.Due) });
        else if (own != default) throw new ModelException("its NextRelease is due no later than the event that it answers");
    }
}
