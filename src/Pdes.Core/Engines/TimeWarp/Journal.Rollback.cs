namespace Pdes.Engines.TimeWarp;

// Undoes entries, and cancels what their events sent.
sealed unsafe partial class Journal<TMessage>
{
    const int DepthOfChase = 8;

    // This rank's events that an anti-message has come for.
    readonly Stack<Envelope> victims = new();

    // No entry before this position stands at or past this time. A full journal is swept in every GVT round, and
    // millions of events at one instant would otherwise be looked at each time.
    long sweptPosition, sweptTime;

    /// <summary>
    /// Set when an event far down a chain without delays is cancelled. Such a chain may go round the ranks for ever,
    /// one step ahead of its anti-messages, and no limit in time holds it back.
    /// </summary>
    public bool HasSeenChase { get; set; }

    /// <summary>Undoes every entry at or past <paramref name="time"/>.</summary>
    public void RollBackTo(long time)
    {
        long first = time >= sweptTime ? Math.Max(entries.Head, sweptPosition) : entries.Head;
        sweptPosition = entries.Tail;
        sweptTime = time;
        for (long position = entries.Tail - 1; position >= first; position--)
        {
            JournalEntry<TMessage>* entry = EntryAt(position);
            if (!entry->IsUndone && entry->Event.Envelope.Time >= time) Undo(position);
        }

        Annihilate();
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void MakeWayFor(Envelope straggler)
    {
        if (RollBack(straggler)) counts.Stragglers++;
        Annihilate();
    }

    /// <summary>Applies the waiting anti-messages, and those that their rollbacks cause in turn.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Annihilate()
    {
        while (victims.TryPop(out Envelope victim))
        {
            if (HasRun(victim) && RollBack(victim))
            {
                counts.CascadedRollbacks++;
                HasSeenChase |= victim.Depth >= DepthOfChase;
            }

            kernel.Cancellations.Mark(victim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    bool HasRun(in Envelope envelope)
    {
        long position = latest[envelope.Target].Position;
        while (position >= entries.Head && envelope.Precedes(EntryAt(position)->Event.Envelope))
            position = EntryAt(position)->Previous;
        return position >= entries.Head && EventId.Of(EntryAt(position)->Event.Envelope) == EventId.Of(envelope);
    }

    /// <summary>Undoes an LP's entries from <paramref name="first"/> on. Returns whether there were any.</summary>
    [MethodImpl(AggressiveOptimization)]
    bool RollBack(in Envelope first)
    {
        long length = 0;
        while (latest[first.Target].Position >= entries.Head)
        {
            long position = latest[first.Target].Position;
            if (EntryAt(position)->Event.Envelope.Precedes(first)) break;
            Undo(position);
            length++;
        }

        counts.LongestRollback = Math.Max(counts.LongestRollback, length);
        return length > 0;
    }

    /// <summary>Undoes the latest entry of its LP, and makes its event pending again.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Undo(long position)
    {
        JournalEntry<TMessage>* entry = EntryAt(position);
        int local = entry->Event.Envelope.Target;
        long effectsEnd = FirstEffectAt(position + 1);
        for (long effect = effectsEnd - 1; effect >= entry->FirstEffect; effect--)
            Undo(effects[effect], entry->Event.Envelope);
        if (entry->Logging == Logging.Light) TakeBackUnlisted(entry, effectsEnd);

        Bookkeeper books = kernel.Books;
        ulong outcomesAfter = position + 1 < entries.Tail ? EntryAt(position + 1)->OutcomesBefore : books.Outcomes;
        books.Ledger.Outcomes -= outcomesAfter - entry->OutcomesBefore;

        kernel.GroupOf(local).Restore(local, entry + 1);
        kernel.Events.Push(entry->Event);
        entry->IsUndone = true;
        counts.RolledBackEvents++;

        // The time of a committed entry is gone, but nothing can come before it now, so a later bound does no harm.
        JournalEntry<TMessage>* bound = entry->Previous >= entries.Head ? EntryAt(entry->Previous) : entry;
        latest[local] = new(entry->Previous, bound->Event.Envelope.Time);
    }

    [MethodImpl(AggressiveInlining)]
    void Undo(Effect* effect, in Envelope cause)
    {
        switch (effect->Kind)
        {
            case EffectKind.Sent when effect->Where == kernel.Rank:
                victims.Push(effect->Envelope);
                break;
            case EffectKind.Sent:
                SendAway(effect->Where, Negated(effect->Envelope));
                counts.AntiMessages++;
                break;
            case EffectKind.Overwrote:
                kernel.Memory.Restore(cause.Target, effect->Where, new(effect->Bytes, effect->Detail));
                break;
            case EffectKind.CancelledTimer:
                cancelledTimers.Remove(EventId.Of(effect->Envelope), out Event<TMessage> timer);
                if (!kernel.Cancellations.Unmark(timer.Envelope)) kernel.Events.Push(timer);
                break;
            case EffectKind.Recorded:
                kernel.Notices.Rows![effect->Where]!.Retract((long)effect->Low);
                break;
            case EffectKind.Notified:
                kernel.Notices.Retract((NoticeKind)effect->Detail, cause);
                break;
        }
    }
}
