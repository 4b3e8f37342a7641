namespace Pdes.Engines.Segments;

/// <summary>One rank's sums towards a <see cref="Recurrence"/>.</summary>
sealed class RecurrenceSums(Matching? matching)
{
    // One array, as checkpoints hold it and one reduction adds it.
    const int Arrivals = 0, Overshoot = 1, FirstVisits = 2;

    readonly long[] sums = new long[FirstVisits + (matching?.States.Length ?? 0)];

    public void Add(StateWatch watch, long ticks, Quota quota)
    {
        sums[Arrivals] += watch.Arrivals;
        sums[Overshoot] += quota.Arrivals is { } wanted ? watch.Arrivals - wanted : ticks - quota.Ticks;
        Reduction.Sum.Fold(sums.AsSpan(FirstVisits), watch.Visits);
    }

    public void Write(ref MessagePackWriter writer) => writer.Write(MemoryMarshal.AsBytes(sums.AsSpan()));

    public void Absorb(ref MessagePackReader reader) =>
        Reduction.Sum.Fold(sums, MemoryMarshal.Cast<byte, long>(reader.ReadByteArray()));

    /// <summary>Collective. Null if no states are matched.</summary>
    public Recurrence? Gather(ITransport transport, long segments, long ownTicks, bool countsArrivals)
    {
        if (matching is null) return null;
        long[] all = [.. sums];
        transport.Reduce(Reduction.Sum, all);
        double overshoot = (double)all[Overshoot] / Math.Max(1, segments);
        return new(matching, all[FirstVisits..], all[Arrivals], transport.Sum(ownTicks), overshoot, countsArrivals);
    }
}
