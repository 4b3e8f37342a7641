namespace Pdes.Models.Queueing;

/// <summary>
/// Processor sharing: the jobs present share the servers equally, and none gets more than one. All then gain service at
/// one rate, so a single clock of service gained tells when each is done. The clock's fraction of a tick is kept apart,
/// so that a long busy period loses no precision.
/// </summary>
readonly struct EqualShares(int jobs, int servers)
{
    readonly double share = jobs <= servers ? 1 : (double)servers / jobs;

    /// <summary>Moves the clock on by what each job gains in so many ticks.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Advance(ref long gained, ref double fraction, long ticks)
    {
        double more = fraction + ticks * share;
        gained += (long)more;
        fraction = more - (long)more;
    }

    /// <summary>How long the clock takes to go on by some whole ticks, from that fraction.</summary>
    [MethodImpl(AggressiveInlining)]
    public long TicksToGain(long service, double fraction) =>
        (long)Math.Clamp(Math.Round((service - fraction) / share), 1, TimeScale.MaxTicks);
}
