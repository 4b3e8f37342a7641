namespace Pdes.Models.Queueing.Operations;

/// <summary>Jobs that have <see cref="EqualShares"/> of a desk's servers.</summary>
struct Sharing
{
    Heap<Stay> present;
    long gained;
    double gainedFraction;

    // When the first job is done, if nothing changes.
    long nextEnd;

    public readonly int Count => present.Count;

    public readonly Stay At(int index, ref Context<Memo> sim) => present.At(index, ref sim);

    public void Add(ref Stay stay, Station station, ref Context<Memo> sim)
    {
        if (present.Count == 0) (gained, gainedFraction) = (0, 0);
        Clerk.Start(ref stay, station, ref sim);
        stay.Due += gained;
        present.Add(stay, ref sim);
    }

    public void Pass(long from, long until, int servers, ref Context<Memo> sim)
    {
        if (present.Count == 0) return;
        new EqualShares(present.Count, servers).Advance(ref gained, ref gainedFraction, until - from);

        // That time was rounded to a tick, so the first job is done then and no sooner, whatever the clock says.
        long mark = present.At(0, ref sim).Due;
        if (until >= nextEnd ? gained < mark : gained >= mark)
            (gained, gainedFraction) = (until >= nextEnd ? mark : mark - 1, 0);
    }

    public bool TryTakeFinished(out Stay stay, ref Context<Memo> sim)
    {
        bool isDone = present.Count > 0 && present.At(0, ref sim).Due <= gained;
        stay = isDone ? present.TakeAt(0, ref sim) : default;
        return isDone;
    }

    /// <summary>After the jobs or the servers have changed.</summary>
    public void AwaitEnd(int servers, Station station, ref Context<Memo> sim)
    {
        if (present.Count > 0 && present.At(0, ref sim).Due <= gained) return;
        long before = nextEnd;
        nextEnd = long.MaxValue;
        if (present.Count == 0 || servers == 0) return;
        long left = present.At(0, ref sim).Due - gained;
        nextEnd = sim.Now + new EqualShares(present.Count, servers).TicksToGain(left, gainedFraction);
        if (nextEnd != before) Memo.WakeAt(nextEnd, station, ref sim);
    }
}
