namespace Pdes.Partitioning;

/// <summary>One level of coarsening: the nodes of a graph in pairs and small groups.</summary>
sealed class Clusters(LoadGraph graph, double heaviest, Workspace workspace)
{
    const int Free = LoadGraph.Free, Single = LoadGraph.LeftOut;
    const double MostFullPinnedClusters = 4;

    readonly double[] loads = workspace.Loads;
    readonly int[] pins = workspace.Pins;

    // A pin spreads to its whole cluster, so many pins could draw all the load to their rank.
    readonly double heaviestPinned =
        heaviest / Math.Max(1, (graph.Count - graph.Pins.Count(Free)) / MostFullPinnedClusters);

    public int[] OfNode { get; } = [.. Enumerable.Repeat(Single, graph.Count)];

    public int Count { get; private set; }

    /// <summary>
    /// Pairs a node with a single neighbour. One that has none worth having joins the cluster of its closest, as
    /// the many hosts of one switch do.
    /// </summary>
    public void Place(int node)
    {
        if (OfNode[node] != Single) return;
        Bond single = new(node, 0), closest = single;
        foreach (Bond bond in graph.BondsOf(node))
        {
            if (bond.Cost > closest.Cost) closest = bond;
            bool isSingle = OfNode[bond.To] == Single;
            if (isSingle && bond.Cost > single.Cost && Fits(node, graph.Loads[bond.To], graph.Pins[bond.To]))
                single = bond;
        }

        // Better to wait a level than to merge across a link that would be a good one to cut.
        bool pairsUp = single.To != node && single.Cost >= closest.Cost / 4;
        int cluster = OfNode[closest.To];
        if (pairsUp || cluster == Single || !Fits(node, loads[cluster], pins[cluster]))
        {
            cluster = Count++;
            loads[cluster] = 0;
            pins[cluster] = Free;
        }

        Add(node, cluster);
        if (pairsUp) Add(single.To, cluster);
    }

    bool Fits(int node, double otherLoad, int otherPin)
    {
        int pin = graph.Pins[node];
        bool pinsAgree = pin == otherPin || Math.Min(pin, otherPin) == Free;
        double most = Math.Max(pin, otherPin) == Free ? heaviest : heaviestPinned;
        return pinsAgree && graph.Loads[node] + otherLoad <= most;
    }

    void Add(int node, int cluster)
    {
        OfNode[node] = cluster;
        loads[cluster] += graph.Loads[node];
        pins[cluster] = Math.Max(pins[cluster], graph.Pins[node]);
    }
}
