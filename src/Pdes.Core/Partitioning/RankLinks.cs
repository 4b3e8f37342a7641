namespace Pdes.Partitioning;

/// <summary>The model's links as seen between ranks: the least lookahead to and from each, or never.</summary>
sealed class RankLinks
{
    public RankLinks(Topology topology, Partition partition, int rank, int size)
    {
        To = new long[size];
        Array.Fill(To, TimeScale.Never);
        From = [.. To];
        if (partition.Ranks == 1) return;
        var all = new ProcessRange(0, topology.ProcessCount);
        IEnumerable<Link> links = topology.Links;
        if (topology.StopNotice is { } notice && all.Count > 0) links = links.Append(new(all, all, notice));
        foreach (Link link in links)
        {
            int[] senders = partition.RanksOf(link.From), receivers = partition.RanksOf(link.To);
            if (senders.Length == 1 && receivers.Length == 1 && senders[0] == receivers[0]) continue;
            if (link.Lookahead < LeastLookahead) Tightest = link;
            if (senders.Contains(rank)) Lower(To, receivers, link.Lookahead);
            if (receivers.Contains(rank)) Lower(From, senders, link.Lookahead);
        }

        To[rank] = TimeScale.Never;
        From[rank] = TimeScale.Never;
    }

    public long[] To { get; }

    public long[] From { get; }

    /// <summary>Of all links between any two ranks, the one with the least lookahead.</summary>
    public Link? Tightest { get; }

    public long LeastLookahead => Tightest?.Lookahead ?? TimeScale.Never;

    static void Lower(long[] lookaheads, int[] ranks, long lookahead)
    {
        foreach (int rank in ranks) lookaheads[rank] = Math.Min(lookaheads[rank], lookahead);
    }
}
