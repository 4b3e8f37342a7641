using System.Runtime.Intrinsics.X86;

namespace Pdes.Engines.Lookback;

/// <summary>An LP that holds events, with the earliest of them.</summary>
unsafe struct Holder
{
    /// <summary>Due at 0 once it holds none.</summary>
    public Release Next;

    public void* Slot;
    public int Local;

    /// <summary>The index of its <see cref="Releaser"/>.</summary>
    public int Kind;

    public readonly bool IsEmpty => Next.Due == 0;
}

/// <summary>Which of a rank's LPs take events out of order, and which of those hold any just now.</summary>
sealed class Holders(bool[] absorbs, ProcessMemory memory)
{
    const int Ordinary = -1, HoldsNothing = 0;
    const int PrefetchedAhead = 3;

    // For each LP one of the above, or else one more than its index among the holders.
    readonly int[] places = Array.ConvertAll(absorbs, can => can ? HoldsNothing : Ordinary);
    readonly List<Releaser> releasers = [];
    Holder[] holders = new Holder[64];
    int count;

    /// <summary>No event before this time can still come from another rank.</summary>
    public long InputBound;

    /// <summary>No event that this rank has taken is later.</summary>
    public long Clock = -1;

    public long Stragglers;

    public long Preemptions { get; private set; }

    /// <summary>No held event is earlier.</summary>
    public long EarliestEvent { get; private set; } = TimeScale.Never;

    /// <summary>No answer to a held event is due earlier.</summary>
    public long EarliestDue { get; private set; } = TimeScale.Never;

    /// <summary>Returns its kind, which is the same for all LPs of one type.</summary>
    public int Enrol(Releaser releaser)
    {
        int known = releasers.FindIndex(other => other.GetType() == releaser.GetType());
        if (known >= 0) return known;
        releasers.Add(releaser);
        return releasers.Count - 1;
    }

    /// <summary>An event that nothing can precede any more need not be held.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool MustHold(int local, long time)
    {
        int place = places[local];
        return place != Ordinary && (place != HoldsNothing || time >= InputBound);
    }

    /// <summary>The time of the earliest event that an LP holds; never if there is none.</summary>
    [MethodImpl(AggressiveInlining)]
    public long HeldSince(int local) =>
        places[local] is > HoldsNothing and int place && !holders[place - 1].IsEmpty
            ? holders[place - 1].Next.Event.Time
            : TimeScale.Never;

    /// <summary>An LP has taken an event.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Note(in Holder holder)
    {
        ref int place = ref places[holder.Local];
        if (place == HoldsNothing) place = NewPlace();
        else if (Preempts(holder, holders[place - 1])) Preemptions++;
        holders[place - 1] = holder;
        if (!holder.IsEmpty) Include(holder.Next);
    }

    /// <summary>Has the LPs handle what they hold from before a time. If a model throws, call it again.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void ReleaseBefore(long time)
    {
        for (int index = 0; index < count; index++)
        {
            if (index + PrefetchedAhead < count) Prefetch(holders[index + PrefetchedAhead]);
            ref Holder holder = ref holders[index];
            if (!holder.IsEmpty && holder.Next.Event.Time < time)
                releasers[holder.Kind].ReleaseBefore(time, ref holder, Clock);
        }

        DropEmpty();
    }

    [MethodImpl(AggressiveInlining)]
    static bool Preempts(in Holder now, in Holder before) =>
        !now.IsEmpty && !before.IsEmpty && now.Next.Event.Precedes(before.Next.Event);

    [MethodImpl(AggressiveInlining)]
    unsafe void Prefetch(in Holder holder)
    {
        if (Sse.IsSupported) Sse.Prefetch0(holder.Slot);
        if (memory.WantsPrefetch) memory.Prefetch(holder.Local);
    }

    [MethodImpl(AggressiveInlining)]
    int NewPlace()
    {
        if (count == holders.Length) Array.Resize(ref holders, 2 * count);
        count++;
        return count;
    }

    [MethodImpl(AggressiveInlining)]
    void Include(in Release release)
    {
        EarliestEvent = Math.Min(EarliestEvent, release.Event.Time);
        EarliestDue = Math.Min(EarliestDue, release.Due);
    }

    [MethodImpl(AggressiveOptimization)]
    void DropEmpty()
    {
        Span<Holder> before = holders.AsSpan(0, count);
        count = 0;
        EarliestEvent = TimeScale.Never;
        EarliestDue = TimeScale.Never;
        foreach (ref Holder holder in before)
        {
            places[holder.Local] = holder.IsEmpty ? HoldsNothing : NewPlace();
            if (holder.IsEmpty) continue;
            holders[count - 1] = holder;
            Include(holder.Next);
        }
    }
}
