namespace Pdes.Engines.TimeWarp;

/// <summary>
/// Samples the time horizon at GVT rounds. All ranks number rounds alike, so their samples line up with no messages.
/// </summary>
sealed class HorizonSampler(int localCount, Func<int, long> localVirtualTime)
{
    const int MostSamples = 64, FewestSamples = 4;

    readonly List<Sums> samples = [];
    long stride = 4;

    public void Consider(long round, long gvt, long executed)
    {
        if (round % stride != 0 || gvt >= TimeScale.MaxTicks) return;

        // About the GVT, as the variance would drown in the squares of the times themselves.
        double sum = 0, squares = 0;
        for (int local = 0; local < localCount; local++)
        {
            double ahead = Math.Max(0, localVirtualTime(local)) - gvt;
            sum += ahead;
            squares += ahead * ahead;
        }

        samples.Add(new(gvt, executed, sum, squares));
        if (samples.Count < MostSamples) return;
        for (int kept = 0; kept < MostSamples / 2; kept++) samples[kept] = samples[2 * kept + 1];
        samples.RemoveRange(MostSamples / 2, MostSamples / 2);
        stride *= 2;
    }

    /// <summary>Collective. Null but on rank 0, and for a run too short to tell.</summary>
    public TimeHorizon? Gather(ITransport transport, int processCount, long ticks, long ownCommitted)
    {
        long committed = transport.Sum(ownCommitted);
        byte[][] gathered = transport.Gather(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(samples)).ToArray());
        if (gathered.Length == 0 || samples.Count < FewestSamples || committed == 0) return null;

        // The first half is left out, while the profile is still roughening.
        var means = new Sums[samples.Count - samples.Count / 2];
        for (int index = 0; index < means.Length; index++)
            means[index] = MeanOverLps(gathered, samples.Count / 2 + index, processCount);

        double steps = means[^1].Executed - means[0].Executed;
        if (steps <= 0) return null;
        double gap = (double)ticks * processCount / committed;
        double rise = means[^1].Gvt + means[^1].Sum - (means[0].Gvt + means[0].Sum);
        double variance = means.Average(mean => mean.Squares - mean.Sum * mean.Sum);
        return new(rise / gap / steps, variance / (gap * gap), means.Length);
    }

    Sums MeanOverLps(byte[][] ranks, int index, int processCount)
    {
        double executed = 0, sum = 0, squares = 0;
        foreach (byte[] rank in ranks)
        {
            Sums own = MemoryMarshal.Cast<byte, Sums>(rank)[index];
            executed += own.Executed;
            sum += own.Sum;
            squares += own.Squares;
        }

        return new(samples[index].Gvt, executed / processCount, sum / processCount, squares / processCount);
    }

    readonly record struct Sums(double Gvt, double Executed, double Sum, double Squares);
}
