namespace Pdes.Networks.Tcp;

/// <summary>
/// The segments that have arrived out of order, by their places from the first missing one. Both ends of a run of them
/// hold its length, so that joining two needs no search.
/// </summary>
struct Arrivals
{
    // 0 for a segment that is missing.
    Line<int> runs;

    public readonly bool IsEmpty => runs.Count == 0;

    [MethodImpl(AggressiveInlining)]
    public readonly bool Contains(long place, ref Context<Packet> sim) => RunAt(place, ref sim) > 0;

    /// <summary>Returns the run that the segment is now part of.</summary>
    public (int First, int Last) Add(int place, ref Context<Packet> sim)
    {
        if (Contains(place, ref sim)) return Around(place, ref sim);
        while (runs.Count <= place) runs.Add(0, ref sim);
        int first = place - RunAt(place - 1, ref sim);
        int last = place + RunAt(place + 1, ref sim);
        foreach (int end in (ReadOnlySpan<int>)[first, place, last]) runs.Set(end, last - first + 1, ref sim);
        return (first, last);
    }

    /// <summary>Moves on by a place, and returns whether the segment that it leaves behind was among these.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool MoveOn(ref Context<Packet> sim) => !IsEmpty && runs.TakeFirst(ref sim) > 0;

    [MethodImpl(AggressiveInlining)]
    readonly int RunAt(long place, ref Context<Packet> sim) =>
        (ulong)place < (ulong)runs.Count ? runs.At((int)place, ref sim) : 0;

    readonly (int First, int Last) Around(int place, ref Context<Packet> sim)
    {
        int first = place;
        while (Contains(first - 1, ref sim)) first--;
        return (first, first + RunAt(first, ref sim) - 1);
    }
}
