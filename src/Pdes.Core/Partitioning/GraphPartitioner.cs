namespace Pdes.Partitioning;

/// <summary>
/// Cuts a model in two again and again, first between hosts and then within each, so the lightest cuts fall between
/// hosts. Each cut is multilevel: it merges tightly linked LPs until few clusters are left, parts those, and refines
/// the cut at each level on the way back. It uses no chance, so every rank finds the same placement by itself.
/// </summary>
sealed class GraphPartitioner
{
    const int FewClusters = 64;
    const double HeaviestClusterShare = 1.0 / 16;

    // A hundredth of the load on the wrong side is taken to cost as much as so many hundredths of the traffic.
    const double TrafficPerLoad = 4;

    readonly HostMap hosts;
    readonly double costPerLoad;
    readonly int seeds;
    readonly int[] rankOfPiece;

    // For each node of the graph that is being split, its place on the side in hand.
    readonly int[] places;

    GraphPartitioner(LoadGraph graph, double traffic, HostMap hosts)
    {
        this.hosts = hosts;
        costPerLoad = traffic > 0 && graph.TotalLoad > 0 ? TrafficPerLoad * traffic / graph.TotalLoad : 1;
        seeds = Math.Clamp(512 / hosts.Ranks, 2, 16);
        rankOfPiece = new int[graph.Count];
        places = new int[graph.Count];
    }

    /// <summary>By the loads and the traffic that the model describes.</summary>
    public static Partition Place(Topology topology, HostMap hosts)
    {
        var builder = new LoadGraphBuilder(topology, hosts.Ranks, leastLookahead: 1);
        bool isFeatureless = builder.Traffic == 0 && !topology.DescribesLoad && topology.Pins.Count == 0;
        if (isFeatureless) return new BlockPartition(topology.ProcessCount, hosts.Ranks);
        return new TablePartition(RanksOfPieces(builder, hosts), hosts.Ranks, topology.ProcessCount, builder.PieceBits);
    }

    public static int[] RanksOfPieces(LoadGraphBuilder builder, HostMap hosts)
    {
        LoadGraph graph = builder.Build();
        var partitioner = new GraphPartitioner(graph, builder.Traffic, hosts);
        partitioner.Share(graph, [.. Enumerable.Range(0, graph.Count)], hosts.RanksByHost());
        return partitioner.rankOfPiece;
    }

    /// <param name="pieces">The piece that each node of the graph is.</param>
    /// <param name="ranks">At least two.</param>
    void Share(LoadGraph graph, int[] pieces, int[] ranks)
    {
        if (graph.Count == 0) return;
        int middle = MiddleOf(ranks);
        var aim = new BisectionAim(graph.TotalLoad * middle / ranks.Length, costPerLoad, [.. ranks[..middle]]);
        byte[] sides = Bisect(graph, aim);
        ShareSide(0, ranks[..middle]);
        ShareSide(1, ranks[middle..]);

        void ShareSide(int side, int[] itsRanks)
        {
            int[] kept = new int[sides.AsSpan().Count((byte)side)];
            int count = 0;
            for (int node = 0; node < graph.Count; node++)
            {
                places[node] = sides[node] == side ? count : LoadGraph.LeftOut;
                if (sides[node] == side) kept[count++] = pieces[node];
            }

            if (itsRanks is [var only]) Assign(kept, only);
            else Share(graph.Contract(places, count), kept, itsRanks);
        }
    }

    void Assign(int[] pieces, int rank)
    {
        foreach (int piece in pieces) rankOfPiece[piece] = rank;
    }

    /// <summary>
    /// The border between two hosts that is nearest to the middle, or the middle itself within one host.
    /// </summary>
    int MiddleOf(int[] ranks)
    {
        int half = ranks.Length / 2;
        int? nearest = null;
        for (int place = 1; place < ranks.Length; place++)
        {
            if (hosts.AreNeighbours(ranks[place - 1], ranks[place])) continue;
            if (nearest is not { } known || Math.Abs(place - half) < Math.Abs(known - half)) nearest = place;
        }

        return nearest ?? half;
    }

    byte[] Bisect(LoadGraph graph, BisectionAim aim)
    {
        if (graph.Count <= FewClusters) return BestGrown(graph, aim);
        LoadGraph coarse = graph.Coarsen(HeaviestClusterShare * graph.TotalLoad, out int[] clusterOf);
        if (coarse.Count > 0.95 * graph.Count) return BestGrown(graph, aim);

        byte[] coarseSides = Bisect(coarse, aim);
        var bisection = new Bisection(graph, aim, Array.ConvertAll(clusterOf, cluster => coarseSides[cluster]));
        bisection.Refine();
        return bisection.Sides;
    }

    byte[] BestGrown(LoadGraph graph, BisectionAim aim)
    {
        int tries = Math.Min(graph.HasBonds ? seeds : 1, graph.Count);
        Bisection? best = null;
        for (int attempt = 0; attempt < tries; attempt++)
        {
            var grown = Bisection.Grow(graph, aim, seed: (int)((long)attempt * graph.Count / tries));
            grown.Refine();
            if (best is null || grown.Cost < best.Cost) best = grown;
        }

        return best!.Sides;
    }
}
