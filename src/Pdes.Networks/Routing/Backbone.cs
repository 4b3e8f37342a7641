namespace Pdes.Networks.Routing;

enum RouteMetric
{
    Hops,
    Delay,
    Weight,
}

/// <param name="Hub">The index of the hub that it leads to.</param>
readonly record struct Arc(int Hub, int Port);

/// <summary>
/// The graph that routes are sought in. It leaves out each <em>leaf</em>, a node with one link that never fails, as all
/// ways to and from it go through its neighbour. The other nodes are the <em>hubs</em>.
/// </summary>
sealed class Backbone
{
    // Costs are whole numbers, so that equal paths are exactly equal.
    const double LargestCost = 1e12;

    readonly int[] firstArcs;

    public Backbone(Topology topology, Failures failures, RouteMetric metric)
    {
        Topology = topology;
        Failures = failures;
        Hubs = [.. Enumerable.Range(0, topology.Nodes.Count).Where(node => !IsLeaf(node))];
        HubOf = new int[topology.Nodes.Count];
        Array.Fill(HubOf, -1);
        foreach ((int hub, int node) in Hubs.Index()) HubOf[node] = hub;

        var arcs = new List<Arc>();
        firstArcs = new int[Hubs.Length + 1];
        foreach ((int hub, int node) in Hubs.Index())
        {
            foreach (int port in topology.PortsOf(node))
                if (HubOf[topology.Ports[port].Peer] is >= 0 and var next) arcs.Add(new(next, port));
            firstArcs[hub + 1] = arcs.Count;
        }

        Arcs = [.. arcs];
        double scale = ScaleFor(topology.AllRules.Max(rules => LengthOf(rules, metric)));
        Costs = Array.ConvertAll(Arcs, arc => CostOf(arc.Port));
        CostsBack = Array.ConvertAll(Arcs, arc => CostOf(topology.Ports[arc.Port].Reverse));

        // Nothing is free, or equal paths could go round in a circle.
        long CostOf(int port) => Math.Max(1, (long)Math.Round(scale * LengthOf(topology.Ports[port].Rules, metric)));
    }

    public Topology Topology { get; }

    public Failures Failures { get; }

    /// <summary>The node that each hub is.</summary>
    public int[] Hubs { get; }

    /// <summary>By node; -1 for a leaf.</summary>
    public int[] HubOf { get; }

    public Arc[] Arcs { get; }

    /// <summary>By arc.</summary>
    public long[] Costs { get; }

    /// <summary>By arc, the cost of its other direction.</summary>
    public long[] CostsBack { get; }

    [MethodImpl(AggressiveInlining)]
    public (int First, int End) ArcsOf(int hub) => (firstArcs[hub], firstArcs[hub + 1]);

    /// <summary>The node itself, or for a leaf its neighbour.</summary>
    public int AnchorOf(int node) => HubOf[node] >= 0 ? node : Topology.Ports[Topology.FirstPortOf(node)].Peer;

    static double LengthOf(PortRules rules, RouteMetric metric) => metric switch
    {
        RouteMetric.Delay => rules.Delay!.Value,
        RouteMetric.Weight => rules.Weight,
        _ => 1,
    };

    /// <summary>A power of ten, under which lengths such as 0.1 + 0.2 and 0.3 are the same.</summary>
    static double ScaleFor(double longest)
    {
        double scale = 1;
        while (longest * scale > LargestCost) scale /= 10;
        while (longest > 0 && longest * scale * 10 <= LargestCost) scale *= 10;
        return scale;
    }

    bool IsLeaf(int node)
    {
        int port = Topology.FirstPortOf(node);
        if (Topology.DegreeOf(node) != 1 || Failures.Befall(port)) return false;
        int neighbour = Topology.Ports[port].Peer;
        return Topology.DegreeOf(neighbour) > 1 || neighbour < node;
    }
}
