namespace Pdes.Networks.Plans;

/// <summary>What never changes of one node. A rank makes those of its own nodes alone.</summary>
sealed class Site
{
    public readonly Books Books;
    public readonly TcpRules Tcp;
    public readonly PortPlan[] Ports;
    public readonly PacketStream[] Streams;
    public readonly FlowSource[] Flows;

    /// <summary>Null unless this is a copy that splitting makes, which keeps no statistics.</summary>
    public readonly Scope? Scope;

    /// <summary>It changes as a cache does: what it answers follows from the time alone.</summary>
    public Routes Routes;

    public Site(Network network, int node, Scope? scope)
    {
        Network = network;
        Books = network.Books;
        Tcp = network.Workload.Tcp;
        Scope = scope;
        Ports = [.. network.Topology.PortsOf(node).Select(port => new PortPlan(network, port, scope))];
        Streams = [.. network.StreamsByNode[node].Where(stream => scope?.FeedByStream.ContainsKey(stream.Index) != false)];
        Feeds = scope is null ? [] : Array.ConvertAll(Streams, stream => scope.FeedByStream[stream.Index]);
        Worths = scope is null ? [] : Array.ConvertAll(Ports, port => scope.Ports.GetValueOrDefault(port.Index).WorthOfTick);
        Flows = [.. network.FlowsByNode[node]];
        IsIdle = scope is not null && !Array.Exists(Ports, port => scope.Ports.ContainsKey(port.Index));
        Routes = new(network.Router, node, network.EcmpOf(node));
        if (network.Router.IsDense && !IsIdle) Routes.MoveTo(now: 0);
    }

    public Network Network { get; }

    /// <summary>In a copy, each stream's feed of the scope's queue.</summary>
    public int?[] Feeds { get; }

    /// <summary>In a copy, the importance of a tick of each port's backlog.</summary>
    public double[] Worths { get; }

    /// <summary>Whether no packet can come here, as it lies outside the scope.</summary>
    public bool IsIdle { get; }
}

/// <summary>What never changes of one port, in ticks.</summary>
readonly struct PortPlan
{
    public readonly double TicksPerByte;
    public readonly long Delay;
    public readonly long Buffer;
    public readonly long Ecn;

    /// <summary>
    /// While it holds no more than this, a packet that fits is simply sent behind the others: always for a plain FIFO
    /// port, when empty for one with priorities, and never if anything else has a say.
    /// </summary>
    public readonly long PlainUpTo;

    public readonly int Peer;
    public readonly Tally Work;

    /// <summary>In the topology.</summary>
    public readonly int Index;

    public readonly bool IsInScope;

    /// <summary>Whether what it sends gets to the next node.</summary>
    public readonly bool LeadsOn;

    public readonly PortRules Rules;
    public readonly Outage[] Outages;

    public PortPlan(Network network, int index, Scope? scope)
    {
        (_, Peer, _, Rules) = network.Topology.Ports[index];
        Index = index;
        TicksPerByte = network.TicksPerByteOf(index);
        Buffer = Rules.Buffer.Bytes;
        Ecn = Rules.Ecn;
        Work = network.Books.Ports.WorkOf(index);
        Outages = network.Failures.Befall(index) ? network.Failures.Of(index) : [];
        IsInScope = scope?.Ports.ContainsKey(index) ?? true;
        long? delay = scope is null ? network.DelayOf(index) : scope.Ports.GetValueOrDefault(index).Delay;
        LeadsOn = delay is not null;
        Delay = delay ?? 0;

        bool hasMoreToDo = Rules.SharesBuffer || Outages.Length > 0 || scope is not null;
        if (hasMoreToDo || !NeedsNoQueueWhenEmpty) PlainUpTo = -1;
        else PlainUpTo = Rules.SendsAhead ? long.MaxValue : 0;
    }

    public bool NeedsNoQueueWhenEmpty => Rules is { Scheduler.IsBuiltIn: true, Aqm: null };

    /// <summary>The first time from one to another at which the link is down; null if there is none.</summary>
    public long? DownBetween(long from, long to)
    {
        foreach (Outage outage in Outages)
            if (outage.From <= to && from < outage.Until) return Math.Max(from, outage.From);
        return null;
    }
}
