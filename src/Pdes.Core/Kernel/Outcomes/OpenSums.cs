namespace Pdes.Kernel;

/// <summary>
/// The sums of the open batch, as one event finds them. There are none unless its time lies in that batch, so an
/// addition need not check the time again.
/// </summary>
/// <param name="count">How many of <paramref name="sums"/> it may add to.</param>
/// <param name="age">The ticks from the start of the batch to the event.</param>
readonly unsafe struct OpenSums(long* sums, int count, ulong age)
{
    /// <summary>False also for a tally that was never made, and for what is negative or too large.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryAdd(Tally tally, long amount)
    {
        uint index = (uint)tally.Index;
        if (index >= (uint)count) return false;

        // Open sums never fall below 0, so a negative one has overflowed.
        long* sum = sums + index;
        long more = *sum + amount;
        if ((more | amount) < 0) return false;
        *sum = more;
        return true;
    }

    /// <summary>Whether a time so many ticks before the event is in the same batch.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool ReachBack(long ticks) => (ulong)ticks <= age;
}
