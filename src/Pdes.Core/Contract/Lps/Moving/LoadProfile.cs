namespace Pdes.Contract;

/// <summary>
/// How a rank's work lies over its LPs, in spans. It goes by the messages that each LP has sent, which the kernel
/// counts anyway, so events pay nothing for it.
/// </summary>
/// <param name="sentBefore">What <see cref="SentSoFar"/> gave when the measuring began.</param>
sealed class LoadProfile(RankKernel kernel, uint[] sentBefore)
{
    const int MostSpans = 1024;

    // So that LPs which only receive do not count for nothing.
    const double ShareSpreadEvenly = 0.02;

    // Reductions take whole numbers.
    const double FixedPoint = 1L << 60;

    readonly int spanLength = SpanLengthOf(kernel);

    // The counts may have wrapped, but their differences are right.
    readonly double[] sent = [.. SentSoFar(kernel).Zip(sentBefore, (now, then) => (double)(now - then))];

    public static uint[] SentSoFar(RankKernel kernel) => kernel.SentBySpan(SpanLengthOf(kernel));

    /// <summary>
    /// Collective. The cuts for <c>Partition.Recut</c> that would have given all ranks the same work.
    /// </summary>
    /// <param name="work">This rank's since the measuring began.</param>
    public int[] EvenCuts(long work, int ranks, ITransport transport)
    {
        if (kernel.LocalCount == 0) work = 0;
        Span<long> before = [work, kernel.LocalCount];
        transport.Reduce(Reduction.SumBefore, before);
        (long workBefore, long lpsBefore) = (before[0], before[1]);
        long total = transport.Sum(work);

        // Each cut is placed by the rank in whose work it falls.
        double[] shares = Shares();
        long[] cuts = new long[ranks + 1];
        for (int cut = 1; cut < ranks; cut++)
        {
            long ownPart = total * cut / ranks - workBefore;
            if (ownPart >= 0 && ownPart < work) cuts[cut] = lpsBefore + LpsHolding((double)ownPart / work, shares);
        }

        transport.Reduce(Reduction.Sum, cuts);
        cuts[^1] = kernel.ProcessCount;
        return Array.ConvertAll(cuts, cut => (int)cut);
    }

    /// <summary>Collective. So many LPs, equally busy, would be as concentrated as the load is.</summary>
    public double BusyCount(ITransport transport)
    {
        // Pairs of messages from one span, in which chance alone shows no concentration.
        double pairs = sent.Select((count, span) => count * (count - 1) / LengthOf(span)).Sum();
        double total = transport.Sum((long)sent.Sum());
        double allPairs = transport.Sum((long)(pairs / Math.Max(1, total * total) * FixedPoint));
        return allPairs == 0 ? kernel.ProcessCount : FixedPoint / allPairs;
    }

    static int SpanLengthOf(RankKernel kernel) => kernel.LocalCount / MostSpans + 1;

    int LengthOf(int span) => Math.Min(spanLength, kernel.LocalCount - span * spanLength);

    double[] Shares()
    {
        double evenly = (1 + ShareSpreadEvenly * sent.Sum()) / Math.Max(1, kernel.LocalCount);
        double[] weights = [.. sent.Select((count, span) => count + evenly * LengthOf(span))];
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>How many of the first LPs have this share of the rank's work.</summary>
    int LpsHolding(double share, double[] shares)
    {
        for (int span = 0; span < shares.Length; span++)
        {
            if (share < shares[span]) return span * spanLength + (int)Math.Round(LengthOf(span) * share / shares[span]);
            share -= shares[span];
        }

        return kernel.LocalCount;
    }
}
