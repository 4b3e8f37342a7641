namespace Pdes.Engines.TimeWarp;

/// <summary>
/// All that a rank has done and may have to undo. Entries lie in the order in which their events ran, and each LP's are
/// chained, so one LP rolls back without touching another.
/// </summary>
sealed unsafe partial class Journal<TMessage> : Router<TMessage>, IDisposable where TMessage : unmanaged
{
    readonly RankKernel<TMessage> kernel;
    readonly TimeWarpCounts counts;
    readonly Latest[] latest;
    readonly Dictionary<EventId, Event<TMessage>> cancelledTimers = [];
    readonly EffectLog effects = new();
    readonly Queue<Burst> bursts = new();
    Ring entries;

    public Journal(RankKernel<TMessage> kernel, TimeWarpCounts counts)
    {
        this.kernel = kernel;
        this.counts = counts;
        int alignedSlot = (kernel.LargestSlot + 7) & ~7;
        entries = new(sizeof(JournalEntry<TMessage>) + alignedSlot);
        latest = new Latest[kernel.LocalCount];
        Array.Fill(latest, new(Position: -1, Time: -1));
    }

    public EffectLog Effects => effects;

    /// <summary>For the events from now on. It can be off only while the journal is empty.</summary>
    public Logging Logging
    {
        [MethodImpl(AggressiveInlining)]
        get;
        set
        {
            field = value;
            kernel.Escrow = value == Logging.Off ? null : effects;
            kernel.Books.KeepsBatchOpen = value != Logging.Full;
            kernel.BypassRouter(value != Logging.Full);
        }
    }

    public bool IsEmpty => entries.Head == entries.Tail;

    /// <summary>All the entries that there have been.</summary>
    public long Opened => entries.Tail;

    public long Bytes => entries.Bytes + effects.Records.Bytes;

    /// <summary>The least time of all that has gone to other ranks since this was last set.</summary>
    public long LeastSent { get; set; } = TimeScale.Never;

    /// <summary>The time of an LP's latest event; -1 before its first.</summary>
    public long LocalVirtualTime(int local) => latest[local].Time;

    /// <summary>In place of <see cref="Open"/> while the logging is off.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Pass(in Envelope envelope) => latest[envelope.Target].Time = envelope.Time;

    /// <summary>Opens an entry, after a rollback if the event is a straggler.</summary>
    /// <returns>The place at which to save the LP's state.</returns>
    [MethodImpl(AggressiveInlining)]
    public void* Open(in Envelope envelope, in TMessage message)
    {
        ref Latest own = ref latest[envelope.Target];
        if (envelope.Time <= own.Time) MakeWayFor(envelope);
        var entry = (JournalEntry<TMessage>*)entries.Append();
        entry->Event.Envelope = envelope;

        // An assignment would read a message of one byte more widely than it has just been written, and stall.
        if (sizeof(TMessage) == 1) *(byte*)&entry->Event.Message = Unsafe.BitCast<TMessage, byte>(message);
        else entry->Event.Message = message;
        entry->Logging = Logging;
        entry->Previous = own.Position;
        entry->FirstEffect = effects.Records.Tail;
        entry->OutcomesBefore = kernel.Books.Outcomes;
        entry->IsUndone = false;
        own = new(entries.Tail - 1, envelope.Time);
        return entry + 1;
    }

    /// <summary>The kernel has run some events in one call, and so in the order of their times.</summary>
    public void EndBurst() => bursts.Enqueue(new(entries.Tail, EntryAt(entries.Tail - 1)->Event.Envelope.Time));

    [MethodImpl(AggressiveOptimization)]
    public override ref TMessage Send(long time, ulong order, uint sequence, int to)
    {
        (int rank, int local) = kernel.Locate(to);
        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = local };
        if (Logging == Logging.Full) effects.Sent(rank, envelope);
        if (isRerunning) return ref unsent;
        return ref rank == kernel.Rank ? ref kernel.Events.Add(envelope) : ref SendAway(rank, envelope);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Receive(ReadOnlySpan<Event<TMessage>> parcel)
    {
        foreach (ref readonly Event<TMessage> received in parcel)
        {
            // A channel keeps its order, so an anti-message never comes before its event.
            if (received.Envelope.Target >= 0) kernel.Events.Push(received);
            else victims.Push(Negated(received.Envelope));
        }

        Annihilate();
    }

    public override void Cancelled(in Event<TMessage> timer)
    {
        // With no entry to commit, nothing would forget the timer again.
        if (Logging == Logging.Off) return;
        if (cancelledTimers.TryAdd(EventId.Of(timer.Envelope), timer)) effects.CancelledTimer(timer.Envelope);
    }

    /// <summary>Makes the oldest entries final, up to the first at or past <paramref name="time"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Commit(long time)
    {
        entries.Trim();
        effects.Records.Trim();
        DropBurstsWithoutEffects(time);
        Bookkeeper books = kernel.Books;
        Ledger ledger = books.Ledger;
        long position = entries.Head;
        for (; position < entries.Tail; position++)
        {
            JournalEntry<TMessage>* entry = EntryAt(position);
            if (entry->IsUndone) continue;
            if (entry->Event.Envelope.Time >= time) break;
            long end = FirstEffectAt(position + 1);
            for (long effect = entry->FirstEffect; effect < end; effect++) Commit(effects[effect], books, ledger);
        }

        entries.Head = position;
        effects.Records.Head = FirstEffectAt(position);
        while (bursts.TryPeek(out Burst burst) && burst.End <= position) bursts.Dequeue();
    }

    public void Dispose()
    {
        entries.Dispose();
        effects.Dispose();
    }

    /// <summary>An anti-message is its event's envelope with the target's bits flipped.</summary>
    static Envelope Negated(in Envelope envelope) => envelope with { Target = ~envelope.Target };

    /// <summary>Light entries mostly have nothing to commit, and then need not be read.</summary>
    [MethodImpl(AggressiveInlining)]
    void DropBurstsWithoutEffects(long time)
    {
        long firstEffect = effects.Records.Head;
        while (bursts.TryPeek(out Burst burst) && burst.Latest < time && FirstEffectAt(burst.End) == firstEffect)
            entries.Head = bursts.Dequeue().End;
    }

    [MethodImpl(AggressiveInlining)]
    long FirstEffectAt(long position) =>
        position < entries.Tail ? EntryAt(position)->FirstEffect : effects.Records.Tail;

    [MethodImpl(AggressiveInlining)]
    void Commit(Effect* effect, Bookkeeper books, Ledger ledger)
    {
        if (effect->Kind == EffectKind.Tallied)
            books.Enter(effect->Tally, effect->Time, effect->Amount);
        else if (effect->Kind == EffectKind.Counted)
            books.Enter(effect->Histogram, effect->Time, (long)effect->Low);
        else if (effect->Kind == EffectKind.AddedToCell)
            ledger.Unbatched.Enter(effect->Where, (long)effect->Low);
        else if (effect->Kind == EffectKind.ChangedLevel)
            books.EnterChange(effect->Where, effect->Time, (long)effect->Low);
        else if (effect->Kind == EffectKind.Fingerprinted)
            ledger.AddFingerprint(effect->Time, effect->Where, effect->Low);
        else if (effect->Kind == EffectKind.CancelledTimer)
            cancelledTimers.Remove(EventId.Of(effect->Envelope));
    }

    [MethodImpl(AggressiveInlining)]
    JournalEntry<TMessage>* EntryAt(long position) => (JournalEntry<TMessage>*)entries[position];

    [MethodImpl(AggressiveInlining)]
    ref TMessage SendAway(int rank, scoped in Envelope envelope)
    {
        LeastSent = Math.Min(LeastSent, envelope.Time);
        return ref kernel.Channels.Append<Event<TMessage>>(rank).Address(envelope);
    }

    /// <summary>The entries from the end of the burst before. None of them is later than the last.</summary>
    readonly record struct Burst(long End, long Latest);

    record struct Latest(long Position, long Time);
}
