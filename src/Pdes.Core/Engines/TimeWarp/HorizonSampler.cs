using System.Runtime.InteropServices;
using Pdes.Transport;

namespace Pdes.Engines.TimeWarp;

/// <summary>
/// A run's profile of local virtual times, in Ziganurova and Shchur's terms. Their unit of time is an LP's mean gap between
/// events, and their step is one event tried by each LP.
/// </summary>
/// <param name="Speed">How far the mean of the profile rises in a step.</param>
/// <param name="WidthSquared">The variance of the profile, averaged over the samples.</param>
sealed record TimeHorizon(double Speed, double WidthSquared, int Samples);

/// <summary>Samples the profile at GVT rounds. All ranks number the rounds alike, so their samples line up with no messages.</summary>
sealed class HorizonSampler(int localCount, Func<int, long> localVirtualTime)
{
    const int MostSamples = 64;

    readonly List<Sums> samples = [];
    long stride = 4;

    public void Consider(long round, long gvt, long executed)
    {
        if (round % stride != 0 || gvt >= TimeScale.MaxTicks) return;

        // About the GVT, as the variance would drown in the squares of the times themselves.
        (double sum, double squares) = (0, 0);
        for (int local = 0; local < localCount; local++)
        {
            double ahead = Math.Max(0, localVirtualTime(local)) - gvt;
            (sum, squares) = (sum + ahead, squares + ahead * ahead);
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
        Span<long> committed = [ownCommitted];
        transport.Reduce(Reduction.Sum, committed);
        Sums[][] ranks = Array.ConvertAll(transport.Gather(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(samples)).ToArray()), bytes => MemoryMarshal.Cast<byte, Sums>(bytes).ToArray());
        if (ranks.Length == 0 || samples.Count < 4 || committed[0] == 0) return null;

        // The first half is left out, while the profile is still roughening.
        Sums[] means = [.. Enumerable.Range(samples.Count / 2, samples.Count - samples.Count / 2).Select(index => new Sums(
            samples[index].Gvt, ranks.Sum(rank => rank[index].Executed) / processCount, ranks.Sum(rank => rank[index].Sum) / processCount, ranks.Sum(rank => rank[index].Squares) / processCount))];
        double gap = (double)ticks * processCount / committed[0], steps = means[^1].Executed - means[0].Executed;
        double rise = means[^1].Gvt + means[^1].Sum - (means[0].Gvt + means[0].Sum);
        return steps > 0 ? new(rise / gap / steps, means.Average(mean => mean.Squares - mean.Sum * mean.Sum) / (gap * gap), means.Length) : null;
    }

    readonly record struct Sums(double Gvt, double Executed, double Sum, double Squares);
}
