namespace Pdes.Partitioning;

/// <summary>An edge of a <see cref="LoadGraph"/>, with the cost of cutting it.</summary>
readonly record struct Bond(int To, double Cost);

/// <summary>LPs, or clusters of them, with their expected load and the cost of parting each pair.</summary>
/// <param name="pins">The rank that each node must have, or <see cref="Free"/>.</param>
/// <param name="starts">For each node and one more, where its bonds begin.</param>
sealed class LoadGraph(double[] loads, int[] pins, int[] starts, Bond[] bonds)
{
    public const int Free = -1, LeftOut = -1;

    const double MostFullPinnedClusters = 4;

    public double[] Loads => loads;

    public int[] Pins => pins;

    public int Count => loads.Length;

    public bool HasBonds => starts[Count] > 0;

    public double TotalLoad { get; } = loads.Sum();

    public ReadOnlySpan<Bond> BondsOf(int node) => bonds.AsSpan(starts[node], starts[node + 1] - starts[node]);

    /// <summary>Merges each node with the neighbour that it would cost most to part from.</summary>
    /// <param name="clusterOf">For each node, the one that it became.</param>
    public LoadGraph Coarsen(double heaviestCluster, out int[] clusterOf)
    {
        var clusters = new Clusters(this, heaviestCluster);
        for (int node = 0; node < Count; node++) clusters.Place(node);
        clusterOf = clusters.OfNode;
        return Contract(clusterOf, clusters.Count);
    }

    /// <summary>The graph in which each group of nodes is one.</summary>
    /// <param name="groupOf">For each node its group, or <see cref="LeftOut"/>.</param>
    public LoadGraph Contract(int[] groupOf, int groups)
    {
        int[] firstMember = new int[groups];
        int[] nextMember = new int[Count];
        Array.Fill(firstMember, LeftOut);
        for (int node = Count - 1; node >= 0; node--)
        {
            if (groupOf[node] == LeftOut) continue;
            nextMember[node] = firstMember[groupOf[node]];
            firstMember[groupOf[node]] = node;
        }

        double[] groupLoads = new double[groups];
        int[] groupPins = new int[groups];
        int[] groupStarts = new int[groups + 1];
        var groupBonds = new Bond[starts[Count]];

        // Where the latest bond to each group ends. That is past a group's start only if the bond is its own.
        int[] endOfBondTo = new int[groups];
        int end = 0;
        for (int group = 0; group < groups; group++)
        {
            groupPins[group] = Free;
            for (int node = firstMember[group]; node != LeftOut; node = nextMember[node])
            {
                groupLoads[group] += loads[node];
                groupPins[group] = Math.Max(groupPins[group], pins[node]);
                foreach (Bond bond in BondsOf(node)) Join(group, groupOf[bond.To], bond.Cost);
            }

            groupStarts[group + 1] = end;
        }

        return new(groupLoads, groupPins, groupStarts, groupBonds[..end]);

        void Join(int group, int other, double cost)
        {
            if (other == group || other == LeftOut) return;
            if (endOfBondTo[other] <= groupStarts[group]) endOfBondTo[other] = ++end;
            ref Bond joined = ref groupBonds[endOfBondTo[other] - 1];
            joined = new(other, joined.Cost + cost);
        }
    }

    sealed class Clusters(LoadGraph graph, double heaviest)
    {
        readonly double[] loads = new double[graph.Count];
        readonly int[] pins = new int[graph.Count];

        // A pin spreads to its whole cluster, so many pins could draw all the load to their rank.
        readonly double heaviestPinned =
            heaviest / Math.Max(1, (graph.Count - graph.Pins.Count(Free)) / MostFullPinnedClusters);

        public int[] OfNode { get; } = [.. Enumerable.Repeat(LeftOut, graph.Count)];

        public int Count { get; private set; }

        /// <summary>
        /// Pairs a node with a single neighbour. One that has none worth having joins the cluster of its closest, as
        /// the many hosts of one switch do.
        /// </summary>
        public void Place(int node)
        {
            if (OfNode[node] != LeftOut) return;
            Bond single = new(node, 0), closest = single;
            foreach (Bond bond in graph.BondsOf(node))
            {
                if (bond.Cost > closest.Cost) closest = bond;
                bool isSingle = OfNode[bond.To] == LeftOut;
                if (isSingle && bond.Cost > single.Cost && Fits(node, graph.Loads[bond.To], graph.Pins[bond.To]))
                    single = bond;
            }

            // Better to wait a level than to merge across a link that would be a good one to cut.
            bool pairsUp = single.To != node && single.Cost >= closest.Cost / 4;
            int cluster = OfNode[closest.To];
            if (pairsUp || cluster == LeftOut || !Fits(node, loads[cluster], pins[cluster]))
            {
                cluster = Count++;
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
}
