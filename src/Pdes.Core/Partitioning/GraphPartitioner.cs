namespace Pdes.Partitioning;

/// <summary>
/// Multilevel partitioning: merge tightly linked LPs until few clusters are left, place those, and at each level on the
/// way back move the nodes that lower the cut. It uses no chance, so every rank finds the same placement by itself.
/// </summary>
static class GraphPartitioner
{
    const double Tolerance = 1.03;
    const int ClustersPerRank = 16, RefinementPasses = 4;

    // A large model is placed in pieces of consecutive ids, so that its graph and its table stay small.
    const int MostPieces = 1 << 15, PiecesPerRank = 64;

    public static Partition Place(Topology topology, int ranks)
    {
        int pieceBits = 0;
        while (topology.ProcessCount >> pieceBits > Math.Max(MostPieces, PiecesPerRank * ranks)) pieceBits++;
        LoadGraph graph = LoadGraph.Of(topology, ranks, pieceBits);
        bool isFeatureless = !graph.HasEdges && !topology.DescribesLoad && topology.Pins.Count == 0;
        if (isFeatureless) return new BlockPartition(topology.ProcessCount, ranks);
        double fairShare = graph.Loads.Sum() / ranks;
        return new TablePartition(Place(graph, ranks, fairShare), ranks, topology.ProcessCount, pieceBits);
    }

    static int[] Place(LoadGraph graph, int ranks, double fairShare)
    {
        LoadGraph coarse = graph.Coarsen(fairShare / (ClustersPerRank / 2), out int[] clusterOf);
        int[] rankOf;
        if (graph.Count <= ClustersPerRank * ranks || coarse.Count > 0.97 * graph.Count)
        {
            rankOf = Grow(graph, ranks);
        }
        else
        {
            int[] rankOfCluster = Place(coarse, ranks, fairShare);
            rankOf = Array.ConvertAll(clusterOf, cluster => rankOfCluster[cluster]);
        }

        Refine(graph, rankOf, ranks, fairShare);
        return rankOf;
    }

    /// <summary>Fills one rank after another, always with the node most strongly tied to what it has.</summary>
    static int[] Grow(LoadGraph graph, int ranks)
    {
        int[] rankOf = [.. graph.Pins];
        double left = graph.Loads.Sum();
        int unseen = 0;
        double[] pull = new double[graph.Count];
        for (int rank = 0; rank < ranks; rank++)
        {
            double wanted = rank == ranks - 1 ? double.PositiveInfinity : left / (ranks - rank);
            double load = 0;
            Array.Clear(pull);
            var frontier = new PriorityQueue<int, (double, int)>();
            for (int node = 0; node < graph.Count; node++)
                if (rankOf[node] == rank) Take(node);

            while (true)
            {
                while (unseen < graph.Count && rankOf[unseen] != LoadGraph.Free) unseen++;
                int node = frontier.Count > 0 ? frontier.Dequeue() : unseen;
                if (node == graph.Count) break;
                if (rankOf[node] != LoadGraph.Free) continue;
                if (load > 0 && load + graph.Loads[node] / 2 > wanted) break;
                Take(node);
            }

            left -= load;

            void Take(int node)
            {
                rankOf[node] = rank;
                load += graph.Loads[node];
                foreach ((int other, double cost) in graph.Neighbours(node))
                {
                    if (rankOf[other] != LoadGraph.Free) continue;
                    pull[other] += cost;
                    frontier.Enqueue(other, (-pull[other], other));
                }
            }
        }

        return rankOf;
    }

    static void Refine(LoadGraph graph, int[] rankOf, int ranks, double fairShare)
    {
        double mostLoad = Tolerance * fairShare;
        double[] loads = new double[ranks], pull = new double[ranks];
        for (int node = 0; node < graph.Count; node++) loads[rankOf[node]] += graph.Loads[node];
        for (int pass = 0; pass < RefinementPasses; pass++)
        {
            int moves = 0;
            for (int node = 0; node < graph.Count; node++)
            {
                if (graph.Pins[node] != LoadGraph.Free) continue;
                foreach ((int other, double cost) in graph.Neighbours(node)) pull[rankOf[other]] += cost;
                int home = rankOf[node], best = home;
                double load = graph.Loads[node];
                double pullToRelieve = pull[home] / (loads[home] > mostLoad ? 4 : 1);
                foreach ((int other, _) in graph.Neighbours(node))
                {
                    int rank = rankOf[other];
                    bool evensOut = loads[rank] + load < loads[home];
                    bool fits = evensOut || loads[rank] + load <= mostLoad;
                    bool relieves = best == home && evensOut && pull[rank] >= pullToRelieve;
                    if (rank != home && fits && (pull[rank] > pull[best] || relieves)) best = rank;
                }

                foreach ((int other, _) in graph.Neighbours(node)) pull[rankOf[other]] = 0;
                if (best == home) continue;
                rankOf[node] = best;
                loads[home] -= load;
                loads[best] += load;
                moves++;
            }

            if (moves == 0) return;
        }
    }
}
