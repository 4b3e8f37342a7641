namespace Pdes.Engines.TimeWarp;

// Takes back what a light entry does not list. A handler does the same each time, so it is run again, with a full log.
sealed unsafe partial class Journal<TMessage>
{
    bool isRerunning;
    TMessage unsent;

    /// <summary>The LP's memory must be as before the event, and is so again afterwards.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    void TakeBackUnlisted(JournalEntry<TMessage>* entry, long listedEnd)
    {
        long first = effects.Records.Tail;
        Rerun(entry);

        long listed = entry->FirstEffect;
        for (long position = first; position < effects.Records.Tail; position++)
        {
            if (!effects[position]->IsSum) continue;
            while (listed < listedEnd && !effects[listed]->IsSum) listed++;
            if (listed < listedEnd && effects[listed]->IsSameSum(*effects[position])) listed++;
            else Subtract(effects[position]);
        }

        for (long position = effects.Records.Tail - 1; position >= first; position--)
            Undo(effects[position], entry->Event.Envelope);
        effects.Records.Tail = first;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Rerun(JournalEntry<TMessage>* entry)
    {
        Logging before = Logging;
        ulong outcomes = kernel.Books.Outcomes;
        Logging = Logging.Full;
        isRerunning = true;
        kernel.Rerun(entry->Event, entry + 1);
        isRerunning = false;
        kernel.Books.Outcomes = outcomes;
        Logging = before;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Subtract(Effect* sum)
    {
        if (sum->Kind == EffectKind.Tallied) kernel.Books.Ledger.Add(sum->Tally, sum->Time, -sum->Amount);
        else kernel.Books.Ledger.Count(sum->Histogram, sum->Time, (long)sum->Low, count: -1);
    }
}
