namespace Pdes.Partitioning;

/// <summary>Makes the graph of a model from its links, and from any traffic that has been measured.</summary>
sealed class LoadGraphBuilder
{
    /// <summary>A link to more LPs than this is spread so thin that no placement can keep much of it inside.</summary>
    const int WidestLink = 16;

    // Pairs of nodes that are first joined after so many others are left out.
    const int MostPairs = 1 << 19;

    // A large model is placed in pieces of consecutive ids, so that its graph and its table stay small.
    const int MostPieces = 1 << 15, PiecesPerRank = 64;

    const double TightnessWithoutLookahead = 1000;

    readonly Topology topology;
    readonly int ranks;
    readonly Dictionary<long, double> costs = [];

    /// <param name="leastLookahead">A link with less should not be cut.</param>
    public LoadGraphBuilder(Topology topology, int ranks, long leastLookahead)
    {
        this.topology = topology;
        this.ranks = ranks;
        PieceBits = PieceBitsFor(topology.ProcessCount, ranks);
        Loads = topology.Loads(PieceBits);
        AddLinks(leastLookahead);
    }

    /// <summary>A node is 2 to this power of consecutive ids.</summary>
    public int PieceBits { get; }

    /// <summary>Of each node. They start as the model describes them.</summary>
    public double[] Loads { get; }

    /// <summary>The cost of cutting everything, were there no links that should not be cut.</summary>
    public double Traffic { get; private set; }

    public static int PieceBitsFor(int processCount, int ranks)
    {
        int bits = 0;
        while (processCount >> bits > Math.Max(MostPieces, PiecesPerRank * ranks)) bits++;
        return bits;
    }

    public void AddTraffic(int from, int to, double amount)
    {
        Traffic += amount;
        AddCost(from, to, amount);
    }

    public LoadGraph Build()
    {
        int nodes = Loads.Length;
        int[] starts = new int[nodes + 2];
        foreach (long pair in costs.Keys)
        {
            starts[pair / nodes + 2]++;
            starts[pair % nodes + 2]++;
        }

        for (int node = 2; node < starts.Length; node++) starts[node] += starts[node - 1];
        var bonds = new Bond[2 * costs.Count];
        foreach ((long pair, double cost) in costs)
        {
            (int from, int to) = ((int)(pair / nodes), (int)(pair % nodes));
            bonds[starts[from + 1]++] = new(to, (float)cost);
            bonds[starts[to + 1]++] = new(from, (float)cost);
        }

        int[] pins = new int[nodes];
        Array.Fill(pins, LoadGraph.Free);
        foreach ((int id, int rank) in topology.Pins) pins[id >> PieceBits] = rank % ranks;
        return new(Loads, pins, starts, bonds, new(nodes, bonds.Length));
    }

    /// <summary>Busy links cost most to cut, and long-delay ones less.</summary>
    void AddLinks(long leastLookahead)
    {
        double lookaheads = 0;
        foreach (Link link in topology.Links) lookaheads += link.Lookahead;
        double typical = lookaheads / Math.Max(1, topology.Links.Count) + 1;
        foreach (Link link in topology.Links)
        {
            if (Math.Min(link.From.Count, link.To.Count) > 1 || link.To.Count > WidestLink) continue;
            double traffic = (link.Traffic + 1e-9) / link.To.Count;
            double cost = traffic / (0.25 + link.Lookahead / typical);
            double surcharge = link.Lookahead < leastLookahead ? traffic * TightnessWithoutLookahead : 0;
            for (int from = link.From.First; from < link.From.End; from++)
            {
                for (int to = link.To.First; to < link.To.End; to++)
                {
                    Traffic += cost;
                    AddCost(from, to, cost + surcharge);
                }
            }
        }
    }

    void AddCost(int fromId, int toId, double cost)
    {
        (int one, int other) = (fromId >> PieceBits, toId >> PieceBits);
        if (one == other) return;
        long pair = (long)Math.Min(one, other) * Loads.Length + Math.Max(one, other);
        if (costs.TryGetValue(pair, out double known) || costs.Count < MostPairs) costs[pair] = known + cost;
    }
}
