using System.Diagnostics;

namespace Pdes.Contract;

/// <summary>
/// Measures a run period by period, and asks in turn whether another protocol, a cut by the traffic or an evener load
/// would pay.
/// </summary>
/// <param name="watch">Null to keep the protocol and the ranks.</param>
sealed class Steward(ITransport transport, ProtocolWatch? watch) : IArranger
{
    // With fewer LPs a rank, a cut that does not look at the traffic does more harm than good.
    const int FewestLpsToCutInLine = 256;

    // So many bytes of collections take as long to move as an LP or an event.
    const int BytesPerItem = 128;

    readonly WorkMeter meter = new(transport);
    readonly TrafficBalancer trafficBalancer = new(transport);
    readonly LoadBalancer loadBalancer = new(transport);
    long? timedCost;
    long askedAt;
    int moves;

    /// <summary>A guess in nanoseconds, for a rank that has so many LPs and pending events.</summary>
    public static long CostOfMove(long items, Topology topology, bool isFirst)
    {
        const long FixedCost = 500_000, CompilerCost = 10_000_000, CostPerItem = 300, CostPerLink = 100;
        return FixedCost + (isFirst ? CompilerCost : 0) + CostPerItem * items + CostPerLink * topology.Links.Count;
    }

    public Arrangement? Review(Situation now)
    {
        RankKernel kernel = now.Kernel;
        TrafficBalancer.KeepSampling(now);
        long items = kernel.LocalCount + kernel.PendingCount + kernel.Memory.Bytes / BytesPerItem;
        long cost = timedCost ?? CostOfMove(items, kernel.Blueprint, isFirst: moves == 0);
        if (meter.TryEndPeriod(now, cost) is not { } period) return null;
        Arrangement? wanted = watch?.Judge(now, period) ?? Rebalanced(now, period);
        askedAt = Stopwatch.GetTimestamp();
        return wanted;
    }

    public void Moved()
    {
        // The first move has the compiler's share in it.
        moves++;
        if (moves > 1) timedCost = TimeSheet.NanosecondsIn(Stopwatch.GetTimestamp() - askedAt);
        meter.Reset();
        trafficBalancer.Reset();
        loadBalancer.Reset();
    }

    Arrangement? Rebalanced(Situation now, Period period)
    {
        if (now.Arrangement.Ranks == 1) return null;
        bool hasManyLps = now.Kernel.ProcessCount >= FewestLpsToCutInLine * now.Arrangement.Ranks;
        Partition? better = (hasManyLps ? loadBalancer.Judge(now, period) : null) ?? trafficBalancer.Judge(now, period);
        return better is null ? null : new(now.Arrangement.Protocol, better);
    }
}
