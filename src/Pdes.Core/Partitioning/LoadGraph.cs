namespace Pdes.Partitioning;

/// <summary>LPs, or clusters of them, with their expected load and the cost of parting each pair.</summary>
sealed class LoadGraph
{
    public const int Free = -1;

    /// <summary>A link to more LPs than this is spread so thin that no placement can keep much of it inside.</summary>
    const int WidestLink = 16;

    LoadGraph(double[] loads, int[] pins, List<(int From, int To, double Cost)> edges)
    {
        (Loads, Pins) = (loads, pins);
        Starts = new int[loads.Length + 2];
        foreach ((int from, int to, _) in edges)
        {
            Starts[from + 2]++;
            Starts[to + 2]++;
        }

        for (int node = 2; node < Starts.Length; node++) Starts[node] += Starts[node - 1];
        Edges = new (int, double)[2 * edges.Count];
        foreach ((int from, int to, double cost) in edges)
        {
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
    public static LoadGraph Of(Topology topology, int ranks)
    {
        double typical = topology.Links.Count == 0 ? 1 : topology.Links.Average(link => (double)link.Lookahead) + 1;
        var edges = new List<(int, int, double)>();
        foreach (Link link in topology.Links)
        {
            if (Math.Min(link.From.Count, link.To.Count) > 1 || link.To.Count > WidestLink) continue;
            double tightness = link.Lookahead == 0 ? 1000 : 1 / (0.25 + link.Lookahead / typical);
            double cost = (link.Traffic + 1e-9) / link.To.Count * tightness;
            for (int from = link.From.First; from < link.From.End; from++)
            {
                for (int to = link.To.First; to < link.To.End; to++)
                    if (from != to) edges.Add((from, to, cost));
            }
        }

        int[] pins = new int[topology.ProcessCount];
        Array.Fill(pins, Free);
        foreach ((int id, int rank) in topology.Pins) pins[id] = rank % ranks;
        return new(topology.Loads(), pins, edges);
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
        for (int node = 0; node < Count; node++)
        {
            if (clusterOf[node] != Free) continue;
            int mate = node;
            double bond = 0, strongest = 0;
            foreach ((int other, double cost) in Neighbours(node))
            {
                strongest = Math.Max(strongest, cost);
                bool pinsAgree = Pins[node] == Pins[other] || Math.Min(Pins[node], Pins[other]) == Free;
                bool fits = clusterOf[other] == Free && Loads[node] + Loads[other] <= heaviestCluster && pinsAgree;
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
            {
                long pair = (long)clusterOf[node] * loads.Count + clusterOf[other];
                if (clusterOf[node] < clusterOf[other]) merged[pair] = merged.GetValueOrDefault(pair) + cost;
            }
        }

        var edges = merged.Select(edge => ((int)(edge.Key / loads.Count), (int)(edge.Key % loads.Count), edge.Value));
        return new([.. loads], [.. pins], [.. edges]);
    }
}
