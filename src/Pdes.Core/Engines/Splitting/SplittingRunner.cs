using Pdes.Engines.Segments;

namespace Pdes.Engines.Splitting;

/// <summary>
/// Runs one segment: a plain path for all that is common, and for each aim a main path of the same length with its
/// retrials.
/// </summary>
sealed class SplittingRunner(SplittingPlan plan, Func<bool> goOn) : ISegmentRunner
{
    // A tree may cost this many times what the pilot expects of it, or of one that sees the rare event.
    const double MostCostFactor = 300;

    readonly SegmentRunner plain = new(plan.Model, matching: null, goOn);
    readonly RunSettings scenario = plan.Model.Settings;

    public Segment? Run(long index, Quota quota)
    {
        if (plan.IsStopped) return null;
        var random = new RandomStream((long)SplitMix.Combine((ulong)scenario.Seed, (ulong)index), uint.MaxValue);

        // Paths are measured from unlike times, in case the model is periodic.
        long stagger = (long)(plan.Warmup / 4 * random.NextDouble());
        long warmup = scenario.IsRepeated ? scenario.Warmup : plan.Warmup + stagger;
        Segment? segment = plain.Run(index, quota with { Warmup = warmup });
        if (segment is null) return null;
        segment.Ledger.Widen(plan.RowCount);
        foreach (SplitAim aim in plan.Aims)
        {
            if (segment is not { Fault: null }) break;
            segment = AddTree(segment, aim, (long)random.NextBits(), warmup, quota.Ticks);
        }

        return segment;
    }

    Segment? AddTree(Segment segment, SplitAim aim, long seed, long warmup, long ticks)
    {
        Calibration pilot = aim.Calibration;
        using SamplePath path = pilot.Aim.NewPath(seed, pilot.Tallies);
        var tree = new PathTree(path, scenario.IsRepeated ? warmup + ticks : null, goOn);
        double mostCost = MostCostFactor * pilot.CostPerTick * Math.Max(warmup + ticks, pilot.TicksPerSighting);
        try
        {
            tree.Use(pilot.Levels);
            if (!scenario.IsRepeated) tree.WarmUp(warmup);
            tree.Run(warmup + ticks, (long)Math.Min(mostCost, TimeScale.MaxTicks));
        }
        catch (PathFailedException error)
        {
            return segment with { Fault = error.Fault };
        }

        if (!goOn()) return null;
        Ledger ledger = segment.Ledger;
        foreach ((StandIn standIn, Int128 sum) in aim.StandIns.Zip(tree.Sums)) ledger.Add(standIn.Row, warmup, sum);
        ledger.Add(aim.CostRow, warmup, path.Cost);
        if (tree.IsAbandoned) ledger.Add(aim.CutRow, warmup, 1);
        return segment with { Events = segment.Events + path.Events };
    }
}
