namespace Pdes.Statistics;

// A level is kept as its changes, which can come from any rank in any order.
sealed partial class Ledger
{
    public UnbatchedSums Unbatched { get; init; } = new(cellCount: 0, curves: []);

    [MethodImpl(AggressiveOptimization)]
    public void Change(int level, long time, long change)
    {
        LevelCurve curve = Unbatched.Curves[level];
        curve.Add(time, change);
        if (time < warmup) curve.AfterWarmup += change;
        Add(curve.Plan.Changes, time, change);
        Add(curve.Plan.Moments, time, Math.BigMul(change, time));
    }

    /// <summary>The sum of all its changes so far.</summary>
    public long ValueOf(LevelTally level)
    {
        LevelCurve curve = Unbatched.Curves[level.Index];
        return checked(curve.AfterWarmup + (long)Total(curve.Plan.Changes));
    }

    /// <summary>Works out each level's integral in each batch. Nothing may be added after that.</summary>
    public void CloseLevels(long end)
    {
        if (Unbatched.Curves.Length > 0) IntegrateLevels(end);
    }

    /// <summary>Its 128-bit sums cannot be precompiled, so a model without levels should not come here.</summary>
    [MethodImpl(NoInlining)]
    void IntegrateLevels(long end)
    {
        Int128[] lengths = BatchLengths(end);
        var changes = new Int128[lengths.Length];
        var moments = new Int128[lengths.Length];
        foreach (LevelCurve curve in Unbatched.Curves)
        {
            ReadRow(curve.Plan.Changes, changes);
            ReadRow(curve.Plan.Moments, moments);
            Int128 level = curve.AfterWarmup;
            long start = warmup;
            for (int batch = 0; batch < lengths.Length; batch++)
            {
                long batchEnd = start + (long)lengths[batch];
                Add(curve.Plan.Integral, start, level * lengths[batch] + changes[batch] * batchEnd - moments[batch]);
                level += changes[batch];
                start = batchEnd;
            }
        }
    }
}
