namespace Pdes.Partitioning;

/// <summary>An edge of a <see cref="LoadGraph"/>, with the cost of cutting it.</summary>
readonly record struct Bond(int To, float Cost);

/// <summary>Arrays that serve for a graph and all that are made from it, of which there are hundreds.</summary>
sealed class Workspace(int nodes, int bonds)
{
    public Bond[] Bonds { get; } = new Bond[bonds];

    public double[] Loads { get; } = new double[nodes];

    public int[] Pins { get; } = new int[nodes];

    public int[] FirstMembers { get; } = new int[nodes];

    public int[] NextMembers { get; } = new int[nodes];

    public int[] BondEnds { get; } = new int[nodes];
}

/// <summary>LPs, or clusters of them, with their expected load and the cost of parting each pair.</summary>
/// <param name="pins">The rank that each node must have, or <see cref="Free"/>.</param>
/// <param name="starts">For each node and one more, where its bonds begin.</param>
sealed class LoadGraph(double[] loads, int[] pins, int[] starts, Bond[] bonds, Workspace workspace)
{
    public const int Free = -1, LeftOut = -1;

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
        var clusters = new Clusters(this, heaviestCluster, workspace);
        for (int node = 0; node < Count; node++) clusters.Place(node);
        clusterOf = clusters.OfNode;
        return Contract(clusterOf, clusters.Count);
    }

    /// <summary>The graph in which each group of nodes is one.</summary>
    /// <param name="groupOf">For each node its group, or <see cref="LeftOut"/>.</param>
    public LoadGraph Contract(int[] groupOf, int groups)
    {
        int[] firstMember = workspace.FirstMembers;
        int[] nextMember = workspace.NextMembers;
        firstMember.AsSpan(0, groups).Fill(LeftOut);
        for (int node = Count - 1; node >= 0; node--)
        {
            if (groupOf[node] == LeftOut) continue;
            nextMember[node] = firstMember[groupOf[node]];
            firstMember[groupOf[node]] = node;
        }

        double[] groupLoads = new double[groups];
        int[] groupPins = new int[groups];
        int[] groupStarts = new int[groups + 1];
        Bond[] groupBonds = workspace.Bonds;

        // Where the latest bond to each group ends. That is past a group's start only if the bond is its own.
        int[] endOfBondTo = workspace.BondEnds;
        Array.Clear(endOfBondTo, 0, groups);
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

        return new(groupLoads, groupPins, groupStarts, groupBonds[..end], workspace);

        void Join(int group, int other, float cost)
        {
            if (other == group || other == LeftOut) return;
            if (endOfBondTo[other] <= groupStarts[group])
            {
                groupBonds[end] = default;
                end++;
                endOfBondTo[other] = end;
            }

            ref Bond joined = ref groupBonds[endOfBondTo[other] - 1];
            joined = new(other, joined.Cost + cost);
        }
    }
}
