namespace Pdes.Partitioning;

/// <summary>
/// A conservative protocol cannot advance over a link without lookahead, so such links must stay inside a rank.
/// </summary>
static class Colocation
{
    /// <summary>
    /// The partition with the model's pins kept, and with no link cut that has less than this lookahead.
    /// </summary>
    public static Partition Confine(Partition wanted, Topology topology, long leastLookahead)
    {
        Partition pinned = wanted.WithPins(topology);
        bool cutsShortLink = topology.Links.Any(link => link.Lookahead < leastLookahead && !pinned.KeepsInside(link));
        return cutsShortLink ? Apply(pinned, topology, leastLookahead) : pinned;
    }

    /// <summary>
    /// Moves each cluster of LPs that such links join to the rank of its first LP, or of a pinned one.
    /// </summary>
    /// <param name="leastLookahead">Links with less count as having none.</param>
    public static Partition Apply(Partition partition, Topology topology, long leastLookahead = 1)
    {
        int[] clusters = Clusters(topology, leastLookahead);
        var pinnedIn = new Dictionary<int, int>();
        foreach ((int pinned, _) in topology.Pins) pinnedIn[clusters[pinned]] = pinned;
        int[] rankOf =
            Array.ConvertAll(clusters, first => partition.Locate(pinnedIn.GetValueOrDefault(first, first)).Rank);
        return new TablePartition(rankOf, partition.Ranks);
    }

    /// <summary>The first LP of each LP's cluster.</summary>
    static int[] Clusters(Topology topology, long leastLookahead)
    {
        int[] parent = [.. Enumerable.Range(0, topology.ProcessCount)];
        foreach (Link link in topology.Links)
        {
            if (link.Lookahead >= leastLookahead) continue;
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
