namespace Pdes.Partitioning;

/// <summary>The model's links as seen between ranks: the least lookahead to and from each, or never.</summary>
sealed class RankLinks
{
    readonly int rank;

    public RankLinks(Topology topology, Partition partition, int rank, int size)
    {
        this.rank = rank;
        To = new long[size];
        Array.Fill(To, TimeScale.Never);
        From = [.. To];
        if (partition.Ranks == 1) return;
        foreach (Link link in topology.Links)
            if (!partition.KeepsInside(link) && Cut(link, partition)) Border.Add(link);

        var all = new ProcessRange(0, topology.ProcessCount);
        if (topology.StopNotice is { } notice && all.Count > 0 && !partition.KeepsInside(new(all, all, notice)))
            Cut(new(all, all, notice), partition);
        To[rank] = TimeScale.Never;
        From[rank] = TimeScale.Never;
    }

    public long[] To { get; }

    public long[] From { get; }

    /// <summary>The links that join this rank to another.</summary>
    public LinkSpool Border { get; } = [];

    /// <summary>Of all links between any two ranks, the one with the least lookahead.</summary>
    public Link? Tightest { get; private set; }

    public long LeastLookahead => Tightest?.Lookahead ?? TimeScale.Never;

    /// <summary>Those found for a world hold among its first few ranks too.</summary>
    public bool Serves(int ownRank, int size) => ownRank == rank && size <= To.Length;

    static void Lower(long[] lookaheads, int[] ranks, long lookahead)
    {
        foreach (int other in ranks) lookaheads[other] = Math.Min(lookaheads[other], lookahead);
    }

    /// <summary>Enters a link between ranks, and returns whether this rank has a part in it.</summary>
    bool Cut(in Link link, Partition partition)
    {
        if (link.Lookahead < LeastLookahead) Tightest = link;
        bool sends = partition.LocalsOf(rank, link.From).Count > 0;
        bool receives = partition.LocalsOf(rank, link.To).Count > 0;
        if (sends) Lower(To, partition.RanksOf(link.To), link.Lookahead);
        if (receives) Lower(From, partition.RanksOf(link.From), link.Lookahead);
        return sends || receives;
    }
}
