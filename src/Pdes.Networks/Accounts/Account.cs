namespace Pdes.Networks.Accounts;

/// <summary>The tallies of all traffic, or of one named table of it.</summary>
sealed class Account(ITallyMaker make, string prefix, TrafficGroup[] groups)
{
    /// <summary>What the names of its metrics begin with.</summary>
    public string Prefix => prefix;

    public TrafficGroup[] Groups => groups;

    public Tally Packets { get; } = make.Tally();

    public Tally Lost { get; } = make.Tally();

    public Tally Policed { get; } = make.Tally();

    /// <summary>Those that were lost as failures had left no route.</summary>
    public Tally Unrouted { get; } = make.Tally();

    public Tally Hops { get; } = make.Tally();

    public Tally Delivered { get; } = make.Tally();

    public Tally Latency { get; } = make.Tally();

    /// <summary>What streams have delivered, and the payload that TCP has had acknowledged.</summary>
    public Tally GoodBytes { get; } = make.Tally();

    public Histogram Latencies { get; } = make.Histogram();

    /// <summary>Null if it has no TCP.</summary>
    public FlowAccount? Flows { get; } = groups.Any(group => group is FlowGroup) ? new(make) : null;

    /// <summary>Whether it is a fixed set of flows that end, which has no steady state to estimate.</summary>
    public bool IsFinite => Array.TrueForAll(groups, group => group is FlowGroup { IsFinite: true });

    [MethodImpl(AggressiveInlining)]
    public void Deliver(long latency, ref Context<Packet> sim)
    {
        sim.Add(Delivered, 1);
        sim.Add(Latency, latency);
        sim.Count(Latencies, latency, sim.Now);
    }
}

sealed class FlowAccount(ITallyMaker make)
{
    /// <summary>A slowdown of 1 is counted as this.</summary>
    public const double SlowdownUnit = 1 << 20;

    /// <summary>All that are open at some moment of the measured time.</summary>
    public Tally Flows { get; } = make.Tally();

    public Tally Finished { get; } = make.Tally();

    public Tally Times { get; } = make.Tally();

    public Histogram TimeCounts { get; } = make.Histogram();

    public Histogram Slowdowns { get; } = make.Histogram();

    public Tally Retransmits { get; } = make.Tally();

    public Tally Timeouts { get; } = make.Tally();

    public Tally Marked { get; } = make.Tally();

    /// <summary>The flows of a limited size that are open at the end.</summary>
    public Tally Unfinished { get; } = make.Tally();

    /// <summary>Those less the ones that were open as the warm-up ended, which make up for them.</summary>
    public Tally Shortfall { get; } = make.Tally();

    /// <summary>The same for their ages.</summary>
    public Tally AgeShortfall { get; } = make.Tally();
}
