namespace Pdes.Networks.Plans;

/// <summary>What never changes of one port, in ticks.</summary>
readonly struct PortPlan
{
    public readonly double TicksPerByte;
    public readonly long Delay;
    public readonly Wire Wire;
    public readonly Tally Work;

    /// <summary>In the topology.</summary>
    public readonly int Index;

    public readonly PortRules Rules;

    /// <summary>Null if its link never fails.</summary>
    public readonly Outage[]? Outages;

    public readonly bool IsInScope;

    /// <summary>Whether what it sends gets to the next node.</summary>
    public readonly bool LeadsOn;

    /// <inheritdoc cref="PortRules.SendsAhead"/>
    public readonly bool SendsAhead;

    /// <summary>Whether a packet that finds it idle can pass its queue by.</summary>
    public readonly bool SendsAtOnceWhenIdle;

    /// <summary>Whether nothing but its own queue and its link have a say in a packet's fate.</summary>
    public readonly bool StandsAlone;

    public PortPlan(Network network, int index, Scope? scope, Layout<Packet> layout)
    {
        Rules = network.Topology.Ports[index].Rules;
        Index = index;
        TicksPerByte = network.TicksPerByteOf(index);
        Work = network.Books.Ports.WorkOf(index);
        Outages = network.Failures.Befall(index) ? network.Failures.Of(index) : null;
        IsInScope = scope?.Delays.ContainsKey(index) ?? true;
        long? delay = scope is null ? network.DelayOf(index) : scope.Delays.GetValueOrDefault(index);
        LeadsOn = delay is not null;
        Delay = delay ?? 0;
        if (LeadsOn) Wire = network.Join(index, Delay, layout);
        SendsAhead = Rules.SendsAhead;
        SendsAtOnceWhenIdle = Rules is { Scheduler.IsBuiltIn: true, Aqm: null };
        StandsAlone = !Rules.SharesBuffer && Outages is null && scope is null;
    }

    /// <summary>The first time from one to another at which the link is down; null if there is none.</summary>
    [MethodImpl(AggressiveInlining)]
    public long? DownBetween(long from, long to)
    {
        if (Outages is null) return null;
        foreach (Outage outage in Outages)
            if (outage.From <= to && from < outage.Until) return Math.Max(from, outage.From);
        return null;
    }
}
