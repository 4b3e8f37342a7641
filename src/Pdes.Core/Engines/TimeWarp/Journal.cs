using Pdes.Contract;
using Pdes.Kernel;

namespace Pdes.Engines.TimeWarp;

/// <summary>
/// All that a rank has done and may have to undo. Steps lie in the order in which they ran, and each LP's are chained,
/// so one LP rolls back without touching another.
/// </summary>
sealed unsafe class Journal<TMessage> : IInterceptor<TMessage>, IDisposable where TMessage : unmanaged
{
    readonly RankKernel<TMessage> kernel;
    readonly Figures figures;
    readonly Latest[] latest;
    readonly Stack<Envelope> localAntiMessages = new();
    readonly Dictionary<EventId, Event<TMessage>> cancelledTimers = [];
    readonly EffectLog effects = new();
    Ring steps;
    JournalEntry<TMessage>* running;

    public Journal(RankKernel<TMessage> kernel, Figures figures)
    {
        (this.kernel, this.figures) = (kernel, figures);
        steps = new(sizeof(JournalEntry<TMessage>) + ((kernel.LargestSlot + 7) & ~7));
        latest = new Latest[kernel.LocalCount];
        Array.Fill(latest, new(Position: -1, Time: -1));
    }

    public EffectLog Effects => effects;

    public long Bytes => steps.Bytes + effects.Records.Bytes;

    /// <summary>The least time of all that has gone to other ranks since this was last set.</summary>
    public long LeastSent { get; set; } = TimeScale.Never;

    /// <summary>The time of an LP's latest event; -1 before its first.</summary>
    public long LocalVirtualTime(int local) => latest[local].Time;

    /// <summary>Opens a step, after a rollback if the event is a straggler. The caller saves the LP's state at the place returned.</summary>
    [MethodImpl(AggressiveInlining)]
    public void* Begin(in Event<TMessage> next)
    {
        ref Latest own = ref latest[next.Envelope.Target];
        if (next.Envelope.Time <= own.Time) MakeWayFor(next.Envelope);
        JournalEntry<TMessage>* step = running = (JournalEntry<TMessage>*)steps.Append();
        step->Event = next;
        step->Previous = own.Position;
        step->FirstEffect = effects.Records.Tail;
        own = new(steps.Tail - 1, next.Envelope.Time);
        return step + 1;
    }

    [MethodImpl(AggressiveInlining)]
    public void End()
    {
        running->EffectCount = (int)(effects.Records.Tail - running->FirstEffect);
        (running->Outcomes, kernel.Books.Outcomes) = (kernel.Books.Outcomes, 0);
    }

    [MethodImpl(AggressiveInlining)]
    public ref TMessage Send(int rank, Envelope envelope)
    {
        effects.Sent(rank, envelope);
        return ref rank == kernel.Rank ? ref kernel.Events.Add(envelope) : ref SendAway(rank, envelope);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Receive(ReadOnlySpan<Event<TMessage>> batch)
    {
        foreach (ref readonly Event<TMessage> received in batch)
        {
            // A channel keeps its order, so an anti-message never comes before its event.
            if (received.Envelope.Target >= 0) kernel.Events.Push(received);
            else localAntiMessages.Push(received.Envelope with { Target = ~received.Envelope.Target });
        }

        Annihilate();
    }

    public void Cancelled(in Event<TMessage> timer)
    {
        if (cancelledTimers.TryAdd(EventId.Of(timer.Envelope), timer)) effects.Add(EffectKind.CancelledTimer, 0)->Envelope = timer.Envelope;
    }

    public void Notified(NoticeKind kind) => effects.Add(EffectKind.Notified, 0)->Detail = (byte)kind;

    /// <summary>Fossil collection: makes the oldest steps final, up to the first at or past <paramref name="time"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Commit(long time)
    {
        Statistics.Ledger ledger = kernel.Books.Ledger;
        long position = steps.Head;
        for (; position < steps.Tail; position++)
        {
            JournalEntry<TMessage>* step = StepAt(position);
            if (step->EffectCount < 0) continue;
            if (step->Event.Envelope.Time >= time) break;
            ledger.Outcomes += step->Outcomes;
            for (int index = 0; index < step->EffectCount; index++)
            {
                Effect* effect = effects[step->FirstEffect + index];
                if (effect->Kind == EffectKind.Tallied) ledger.Add(new Tally(effect->Where + 1), effect->Time, new Int128(effect->High, effect->Low));
                else if (effect->Kind == EffectKind.Counted) ledger.Count(new Histogram(effect->Where + 1), effect->Time, (long)effect->Low);
                else if (effect->Kind == EffectKind.Traced) ledger.AddFingerprint(effect->Time, effect->Where, effect->Low);
                else if (effect->Kind == EffectKind.CancelledTimer) cancelledTimers.Remove(EventId.Of(effect->Envelope));
            }
        }

        steps.Head = position;
        effects.Records.Head = position < steps.Tail ? StepAt(position)->FirstEffect : effects.Records.Tail;
    }

    /// <summary>Undoes every step at or past <paramref name="time"/>.</summary>
    public void RollBackTo(long time)
    {
        for (long position = steps.Tail - 1; position >= steps.Head; position--)
        {
            JournalEntry<TMessage>* step = StepAt(position);
            if (step->EffectCount >= 0 && step->Event.Envelope.Time >= time) Undo(step);
        }

        Annihilate();
    }

    public void Dispose()
    {
        steps.Dispose();
        effects.Dispose();
    }

    [MethodImpl(AggressiveInlining)]
    JournalEntry<TMessage>* StepAt(long position) => (JournalEntry<TMessage>*)steps[position];

    [MethodImpl(AggressiveInlining)]
    ref TMessage SendAway(int rank, scoped in Envelope envelope)
    {
        LeastSent = Math.Min(LeastSent, envelope.Time);
        return ref kernel.Channels.Append<Event<TMessage>>(rank).Address(envelope);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void MakeWayFor(Envelope straggler)
    {
        if (RollBack(straggler)) figures[Figure.Stragglers]++;
        Annihilate();
    }

    /// <summary>Applies the waiting anti-messages, and those that their rollbacks cause in turn.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Annihilate()
    {
        while (localAntiMessages.TryPop(out Envelope victim))
        {
            if (HasRun(victim) && RollBack(victim)) figures[Figure.CascadedRollbacks]++;
            kernel.Cancellations.Mark(victim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    bool HasRun(in Envelope envelope)
    {
        long position = latest[envelope.Target].Position;
        while (position >= steps.Head && envelope.Precedes(StepAt(position)->Event.Envelope)) position = StepAt(position)->Previous;
        return position >= steps.Head && EventId.Of(StepAt(position)->Event.Envelope) == EventId.Of(envelope);
    }

    /// <summary>Undoes an LP's steps from <paramref name="first"/> on, latest first. Returns whether there were any.</summary>
    [MethodImpl(AggressiveOptimization)]
    bool RollBack(in Envelope first)
    {
        long length = 0;
        for (long position; (position = latest[first.Target].Position) >= steps.Head && !StepAt(position)->Event.Envelope.Precedes(first); length++)
            Undo(StepAt(position));
        if (length == 0) return false;
        figures[Figure.Rollbacks]++;
        figures[Figure.LongestRollback] = Math.Max(figures[Figure.LongestRollback], length);
        return true;
    }

    /// <summary>Undoes the latest step of its LP, and makes its event pending again.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Undo(JournalEntry<TMessage>* step)
    {
        int local = step->Event.Envelope.Target;
        for (int index = step->EffectCount - 1; index >= 0; index--)
        {
            Effect* effect = effects[step->FirstEffect + index];
            switch (effect->Kind)
            {
                case EffectKind.Sent when effect->Where == kernel.Rank:
                    localAntiMessages.Push(effect->Envelope);
                    break;
                case EffectKind.Sent:
                    SendAway(effect->Where, effect->Envelope with { Target = ~effect->Envelope.Target });
                    figures[Figure.AntiMessages]++;
                    break;
                case EffectKind.Overwrote:
                    kernel.Memory.Restore(local, effect->Where, new(effect->Bytes, effect->Detail));
                    break;
                case EffectKind.CancelledTimer:
                    cancelledTimers.Remove(EventId.Of(effect->Envelope), out Event<TMessage> timer);
                    if (!kernel.Cancellations.Unmark(timer.Envelope)) kernel.Events.Push(timer);
                    break;
                case EffectKind.Notified:
                    kernel.Notices.Retract((NoticeKind)effect->Detail, step->Event.Envelope);
                    break;
            }
        }

        kernel.GroupOf(local).Restore(local, step + 1);
        kernel.Events.Push(step->Event);
        step->EffectCount = -1;
        figures[Figure.RolledBackEvents]++;

        // The time of a committed step is gone, but nothing can come before it now, so a later bound does no harm.
        latest[local] = new(step->Previous, step->Previous >= steps.Head ? StepAt(step->Previous)->Event.Envelope.Time : step->Event.Envelope.Time);
    }

    readonly record struct Latest(long Position, long Time);
}
