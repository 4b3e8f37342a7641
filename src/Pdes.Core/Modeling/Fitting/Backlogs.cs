namespace Pdes.Fitting;

/// <summary>How a trace queues at several loads, as a measure for its fits.</summary>
sealed class Backlogs
{
    const int FewestRowsDrawn = 300_000;

    static readonly double[] Loads = [0.2, 0.4, 0.6, 0.8];

    readonly double[] speeds;
    readonly double[] ofTrace;

    public Backlogs(TraceSample trace)
    {
        double meanSpeed = trace.Works().Sum() / trace.Gaps.Sum();
        speeds = Array.ConvertAll(Loads, load => meanSpeed / load);
        ofTrace = Of(trace, Enumerable.Range(0, trace.Count));
    }

    /// <summary>How far its backlogs are from the trace's, as the mean size of the logarithm of their ratio.</summary>
    public double MissOf(BurstFit fit) => Of(fit.Rows, Drawn(fit).Take(Math.Max(FewestRowsDrawn, fit.Trace.Count)))
        .Zip(ofTrace, (own, wanted) => Math.Abs(PortableMath.Log(own / wanted))).Average();

    static IEnumerable<int> Drawn(BurstFit fit)
    {
        var random = new RandomStream(seed: 0, number: 0);
        for (int row = 0; ; row = fit.Next(row, ref random)) yield return row;
    }

    /// <summary>At each load, the root of the mean square of the work that an arrival leaves in a queue.</summary>
    double[] Of(TraceSample sample, IEnumerable<int> rows)
    {
        double[] left = new double[speeds.Length], squares = new double[speeds.Length];
        long count = 0;
        foreach (int row in rows)
        {
            count++;
            for (int load = 0; load < speeds.Length; load++)
            {
                left[load] = Math.Max(0, left[load] - sample.Gaps[row] * speeds[load]) + sample.WorkOf(row);
                squares[load] += left[load] * left[load];
            }
        }

        return Array.ConvertAll(squares, sum => Math.Sqrt(sum / count) + 1e-300);
    }
}
