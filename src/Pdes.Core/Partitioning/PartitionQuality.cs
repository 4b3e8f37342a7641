namespace Pdes.Partitioning;

/// <summary>How good a placement is expected to be.</summary>
/// <param name="CutLinks">Pairs of LPs on different ranks that a link joins.</param>
/// <param name="CutShare">The share of the expected messages that cross between ranks.</param>
/// <param name="Imbalance">The largest expected load of a rank over the mean.</param>
/// <param name="LeastLookahead">Of the cut links, in ticks; null if there are none.</param>
sealed record PartitionQuality(
    PartitionKind Kind, long CutLinks, double CutShare, double Imbalance, long? LeastLookahead)
{
    public static PartitionQuality Of(PartitionKind kind, Partition partition, Topology topology)
    {
        if (partition.Ranks == 1) return new(kind, 0, 0, 1, null);
        long cutLinks = 0;
        double cutTraffic = 0, traffic = 0;
        long? least = null;
        foreach (Link link in topology.Links)
        {
            traffic += link.Traffic * link.From.Count;
            if (partition.KeepsInside(link)) continue;

            // All pairs, less those within a rank.
            long cut = (long)link.From.Count * link.To.Count;
            foreach (int rank in partition.RanksOf(link.From))
                cut -= (long)partition.LocalsOf(rank, link.From).Count * partition.LocalsOf(rank, link.To).Count;
            cutLinks += cut;
            cutTraffic += link.Traffic * cut / link.To.Count;
            if (cut > 0) least = Math.Min(least ?? TimeScale.Never, link.Lookahead);
        }

        double[] loads = [.. Enumerable.Range(0, partition.Ranks).Select(LoadOf)];
        double cutShare = traffic > 0 ? cutTraffic / traffic : 0;
        double imbalance = loads.Sum() > 0 ? loads.Max() / loads.Average() : 1;
        return new(kind, cutLinks, cutShare, imbalance, least);

        double LoadOf(int rank) => topology.LoadOf(ids => partition.LocalsOf(rank, ids).Count);
    }
}
