namespace Pdes.Models.Queueing.Stations;

/// <summary>
/// The jobs that a station holds under lookback, and their initial positions: how many jobs each would have found
/// present, had all come in order. Lazy evaluation works one out as its job enters service. Eager evaluation keeps them
/// all up to date.
/// </summary>
struct HeldJobs
{
    HeldEvents<(Job Job, int Position)> held;

    public readonly int Count => held.Count;

    [MethodImpl(AggressiveInlining)]
    public readonly EventStamp FirstStamp(ref Context<Job> sim) => held.At(0, ref sim).Stamp;

    [MethodImpl(AggressiveInlining)]
    public Job TakeFirst(ref Context<Job> sim) => held.TakeFirst(ref sim).Job;

    /// <param name="released">The jobs already sent on, in the order of their departures.</param>
    [MethodImpl(AggressiveInlining)]
    public void Insert(EventStamp stamp, in Job job, in Line<Visit> released, bool isEager, ref Context<Job> sim)
    {
        int index = held.Insert(stamp, (job, 0), ref sim);
        if (isEager) Position(index, released, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly bool FirstFindsFull(int capacity, in Line<Visit> released, bool isEager, ref Context<Job> sim)
    {
        if (isEager) return held.At(0, ref sim).Item.Position >= capacity;
        return released.Count >= capacity
            && released.At(released.Count - capacity, ref sim).Departure > FirstStamp(ref sim).Time;
    }

    /// <summary>A job that was ahead of all those held left, or was dropped, at <paramref name="time"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly void NoteGoneAt(long time, ref Context<Job> sim)
    {
        for (int index = held.Count - 1; index >= 0 && held.At(index, ref sim).Stamp.Time >= time; index--)
            Shift(index, -1, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    readonly void Position(int index, in Line<Visit> released, ref Context<Job> sim)
    {
        long arrival = held.At(index, ref sim).Stamp.Time;
        int stillThere = 0;
        while (stillThere < released.Count && released.At(released.Count - 1 - stillThere, ref sim).Departure > arrival)
            stillThere++;
        Shift(index, index + stillThere, ref sim);
        for (int later = index + 1; later < held.Count; later++) Shift(later, 1, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    readonly void Shift(int index, int change, ref Context<Job> sim)
    {
        (Job job, int position) = held.At(index, ref sim).Item;
        held.Set(index, (job, position + change), ref sim);
    }
}
