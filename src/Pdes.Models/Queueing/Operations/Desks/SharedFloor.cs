namespace Pdes.Models.Queueing.Operations;

/// <summary>
/// Jobs that share the servers equally. All gain service at one rate, so each is due when one clock of service gained
/// reaches its mark.
/// </summary>
struct SharedFloor
{
    Heap<Stay> present;

    // The fraction is apart, so that a long busy period loses no precision.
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
        double more = gainedFraction + (until - from) * Share(servers);
        gained += (long)more;
        gainedFraction = more - (long)more;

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
        double ticks = (present.At(0, ref sim).Due - gained - gainedFraction) / Share(servers);
        nextEnd = sim.Now + (long)Math.Clamp(Math.Round(ticks), 1, TimeScale.MaxTicks);
        if (nextEnd != before) Memo.WakeAt(nextEnd, station, ref sim);
    }

    readonly double Share(int servers) => present.Count <= servers ? 1 : (double)servers / present.Count;
}
