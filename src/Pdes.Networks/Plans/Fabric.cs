namespace Pdes.Networks.Plans;

/// <summary>
/// What the handlers read, for a plain run or for the copies that seek one port's losses. It is a few flat arrays, as
/// a hop's time goes mostly to waiting for memory.
/// </summary>
sealed class Fabric
{
    public readonly Books Books;
    public readonly TcpRules Tcp;

    /// <summary>By their indices in the topology.</summary>
    public readonly PortPlan[] Ports;

    public readonly StreamPlan[] Streams;

    /// <summary>Null unless this is for copies, which keep no statistics.</summary>
    public readonly Scope? Scope;

    /// <summary>It changes as a cache does: what it answers follows from the time alone.</summary>
    public Routes Routes;

    /// <param name="layout">It gets the links between the nodes.</param>
    public Fabric(Network network, Scope? scope, Layout<Packet> layout)
    {
        Network = network;
        Books = network.Books;
        Tcp = network.Workload.Tcp;
        Scope = scope;
        Ports = new PortPlan[network.Topology.Ports.Length];
        for (int port = 0; port < Ports.Length; port++) Ports[port] = new(network, port, scope, layout);
        Streams = [.. network.Workload.Streams.Select(stream => new StreamPlan(stream))];
        Routes = new(network.Router, network.Ecmp);
    }

    public Network Network { get; }

    /// <summary>Gives another layout the same links.</summary>
    public void JoinAgain(Layout<Packet> layout)
    {
        foreach (ref readonly PortPlan port in Ports.AsSpan())
            if (port.LeadsOn) Network.Join(port.Index, port.Delay, layout);
    }

    public IEnumerable<PacketStream> StreamsAt(int node) =>
        Scope is null ? Network.StreamsByNode[node] : Scope.Nodes[node]?.Streams ?? [];
}

/// <summary>What a stream without state needs for each packet.</summary>
readonly struct StreamPlan(PacketStream stream)
{
    /// <summary>Null for a stream that has state.</summary>
    public readonly Duration? Gap = stream.Group.NeedsState ? null : stream.Gap;

    public readonly Amount? Size = stream.Group.Size;
    public readonly int To = stream.To;
    public readonly ushort Group = stream.Group.Index;
}
