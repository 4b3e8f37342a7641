namespace Pdes.Partitioning;

/// <summary>
/// A conservative protocol cannot advance over a link without lookahead, so such links must stay inside a rank.
/// </summary>
static class Colocation
{
    /// <summary>
    /// Moves each cluster of LPs that such links join to the rank of its first LP, or of a pinned one.
    /// </summary>
    public static Partition Apply(Partition partition, Topology topology)
    {
        int[] first = Clusters(topology);
        int[] leader = [.. Enumerable.Range(0, first.Length)];
        foreach ((int pinned, _) in topology.Pins) leader[first[pinned]] = pinned;
        int[] rankOf = Array.ConvertAll(first, id => partition.Locate(leader[id]).Rank);
        if (!rankOf.AsSpan().ContainsAnyExcept(0)) return new BlockPartition(rankOf.Length, 1);
        return new TablePartition(rankOf, partition.Ranks);
    }

    /// <summary>The first LP of each LP's cluster.</summary>
    static int[] Clusters(Topology topology)
    {
        int[] parent = [.. Enumerable.Range(0, topology.ProcessCount)];
        foreach (Link link in topology.Links)
        {
            if (link.Lookahead > 0) continue;
            for (int id = link.From.First; id < link.From.End; id++) Join(id, link.To.First);
            for (int id = link.To.First; id < link.To.End; id++) Join(id, link.To.First);
        }

        for (int id = 0; id < parent.Length; id++) parent[id] = Root(id);
        return parent;

        void Join(int left, int right)
        {
            (left, right) = (Root(left), Root(right));
            parent[Math.Max(left, right)] = Math.Min(left, right);
        }

        int Root(int id)
        {
            while (parent[id] != id)
            {
                parent[id] = parent[parent[id]];
                id = parent[id];
            }

            return id;
        }
    }
}
