namespace Pdes.Partitioning;

/// <summary>LPs, or clusters of them, with their expected load and the cost of parting each pair.</summary>
sealed class LoadGraph
{
    public const int Free = -1;

    /// <summary>A link to more LPs than this is spread so thin that no placement can keep much of it inside.</summary>
    const int WidestLink = 16;

    const double MostFullPinnedClusters = 4;

    // Pairs of nodes that are first joined after so many others are left out.
    const int MostEdges = 1 << 19;

    /// <param name="costs">By pair of nodes, as <see cref="AddCost"/> enters them.</param>
    LoadGraph(double[] loads, int[] pins, Dictionary<long, double> costs)
    {
        (Loads, Pins) = (loads, pins);
        Starts = new int[loads.Length + 2];
        foreach (long pair in costs.Keys)
        {
            Starts[pair / Count + 2]++;
            Starts[pair % Count + 2]++;
        }

        for (int node = 2; node < Starts.Length; node++) Starts[node] += Starts[node - 1];
        Edges = new (int, double)[2 * costs.Count];
        foreach ((long pair, double cost) in costs)
        {
            (int from, int to) = ((int)(pair / Count), (int)(pair % Count));
            Edges[Starts[from + 1]++] = (to, cost);
            Edges[Starts[to + 1]++] = (from, cost);
        }
    }

    public double[] Loads { get; }

    public int[] Pins { get; }

    public int Count => Loads.Length;

    public bool HasEdges => Edges.Length > 0;

    int[] Starts { get; }

    (int To, double Cost)[] Edges { get; }

    /// <summary>
    /// Busy links cost most to cut, long-delay ones less, and those without lookahead far more than any other.
    /// </summary>
    /// <param name="pieceBits">A node is 2 to this power of consecutive ids.</param>
    public static LoadGraph Of(Topology topology, int ranks, int pieceBits)
    {
        double typical = topology.Links.Count == 0 ? 1 : topology.Links.Average(link => (double)link.Lookahead) + 1;
        double[] loads = topology.Loads(pieceBits);
        var costs = new Dictionary<long, double>();
        foreach (Link link in topology.Links)
        {
            if (Math.Min(link.From.Count, link.To.Count) > 1 || link.To.Count > WidestLink) continue;
            double tightness = link.Lookahead == 0 ? 1000 : 1 / (0.25 + link.Lookahead / typical);
            double cost = (link.Traffic + 1e-9) / link.To.Count * tightness;
            for (int from = link.From.First; from < link.From.End; from++)
            {
                for (int to = link.To.First; to < link.To.End; to++)
                    AddCost(costs, from >> pieceBits, to >> pieceBits, loads.Length, cost);
            }
        }

        int[] pins = new int[loads.Length];
        Array.Fill(pins, Free);
        foreach ((int id, int rank) in topology.Pins) pins[id >> pieceBits] = rank % ranks;
        return new(loads, pins, costs);
    }

    public ReadOnlySpan<(int To, double Cost)> Neighbours(int node) =>
        Edges.AsSpan(Starts[node], Starts[node + 1] - Starts[node]);

    /// <summary>Merges each node with the free neighbour that it would cost most to part from.</summary>
    /// <param name="clusterOf">For each node, the one that it became.</param>
    public LoadGraph Coarsen(double heaviestCluster, out int[] clusterOf)
    {
        clusterOf = new int[Count];
        Array.Fill(clusterOf, Free);
        List<double> loads = [];
        List<int> pins = [];

        // A pin spreads to its whole cluster, so many pins could draw all the load to their rank.
        double heaviestPinned = heaviestCluster / Math.Max(1, (Count - Pins.Count(Free)) / MostFullPinnedClusters);
        for (int node = 0; node < Count; node++)
        {
            if (clusterOf[node] != Free) continue;
            int mate = node;
            double bond = 0, strongest = 0;
            foreach ((int other, double cost) in Neighbours(node))
            {
                strongest = Math.Max(strongest, cost);
                bool pinsAgree = Pins[node] == Pins[other] || Math.Min(Pins[node], Pins[other]) == Free;
                double heaviest = Math.Max(Pins[node], Pins[other]) == Free ? heaviestCluster : heaviestPinned;
                bool fits = clusterOf[other] == Free && Loads[node] + Loads[other] <= heaviest && pinsAgree;
                if (fits && cost > bond) (mate, bond) = (other, cost);
            }

            // Better to wait a level than to merge across a link that would be a good one to cut.
            if (bond < strongest / 4) mate = node;
            clusterOf[node] = loads.Count;
            clusterOf[mate] = loads.Count;
            loads.Add(mate == node ? Loads[node] : Loads[node] + Loads[mate]);
            pins.Add(Math.Max(Pins[node], Pins[mate]));
        }

        var merged = new Dictionary<long, double>();
        for (int node = 0; node < Count; node++)
        {
            foreach ((int other, double cost) in Neighbours(node))
                if (node < other) AddCost(merged, clusterOf[node], clusterOf[other], loads.Count, cost);
        }

        return new([.. loads], [.. pins], merged);
    }

    static void AddCost(Dictionary<long, double> costs, int one, int other, int nodes, double cost)
    {
        if (one == other) return;
        long pair = (long)Math.Min(one, other) * nodes + Math.Max(one, other);
        if (costs.TryGetValue(pair, out double known) || costs.Count < MostEdges) costs[pair] = known + cost;
    }
}
