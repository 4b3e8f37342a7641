namespace Pdes.Contract;

/// <summary>One rank's sample, and the work and the events of the time that it covers.</summary>
sealed record RankTraffic(Delivery[] Deliveries, int Spacing, long Work, long Events)
{
    public static RankTraffic Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        Delivery[] deliveries = MemoryMarshal.Cast<byte, Delivery>(reader.ReadByteArray()).ToArray();
        return new(deliveries, Spacing: reader.ReadInt32(), Work: reader.ReadInt64(), Events: reader.ReadInt64());
    }

    public byte[] Pack() => Packing.Pack((ref writer) =>
    {
        writer.Write(MemoryMarshal.AsBytes<Delivery>(Deliveries));
        writer.Write(Spacing);
        writer.Write(Work);
        writer.Write(Events);
    });
}

/// <summary>
/// The samples of all ranks. It cuts the model by their earlier half and judges that cut by the later one. So it is not
/// taken in by chance, or by traffic that is gone by the time the LPs have moved.
/// </summary>
sealed class TrafficSurvey(RankTraffic[] ranks, HostMap hosts, double eventNanoseconds)
{
    const double LeastGain = 0.03, ShareOfGainThatMustLast = 0.7;

    // What the model describes still counts for a little, so that LPs with no sample stay with their neighbours.
    const double DescribedLoadShare = 0.02, DescribedTrafficShare = 0.1;

    readonly double workPerEvent = (double)ranks.Sum(rank => rank.Work) / ranks.Sum(rank => rank.Events);

    public static Partition PartitionOf(int[] rankOfPiece, Situation now)
    {
        (int count, int ranks) = (now.Kernel.ProcessCount, now.Arrangement.Ranks);
        var table = new TablePartition(rankOfPiece, ranks, count, LoadGraphBuilder.PieceBitsFor(count, ranks));
        return Colocation.Confine(table, now.Kernel.Blueprint, now.LeastLookahead);
    }

    /// <summary>Null unless that would save this share of the time, and a few hundredths at least.</summary>
    public int[]? BetterRanksOfPieces(Situation now, double leastGain)
    {
        if (TotalWeight(isLater: false) == 0) return null;
        int[] rankOfPiece = GraphPartitioner.RanksOfPieces(GraphOfEarlierHalf(now), hosts);
        Partition candidate = PartitionOf(rankOfPiece, now);
        double lasting = Gain(isLater: true);
        bool hasLasted = lasting > ShareOfGainThatMustLast * Gain(isLater: false);
        return hasLasted && lasting > Math.Max(LeastGain, leastGain) ? rankOfPiece : null;

        double Gain(bool isLater) =>
            1 - BusiestLoad(candidate, isLater) / BusiestLoad(now.Arrangement.Partition, isLater);
    }

    static ReadOnlySpan<Delivery> Half(RankTraffic rank, bool isLater)
    {
        int middle = rank.Deliveries.Length / 2;
        return isLater ? rank.Deliveries.AsSpan(middle) : rank.Deliveries.AsSpan(0, middle);
    }

    /// <summary>
    /// The work that a sample stands for. Slow events may be due to the LPs or to the host, so it splits the
    /// difference.
    /// </summary>
    double WeightOf(RankTraffic rank) =>
        rank.Spacing * (rank is { Events: > 0, Work: > 0 } ? Math.Sqrt(rank.Work / workPerEvent / rank.Events) : 1);

    double TotalWeight(bool isLater) => ranks.Sum(rank => WeightOf(rank) * Half(rank, isLater).Length);

    LoadGraphBuilder GraphOfEarlierHalf(Situation now)
    {
        var graph = new LoadGraphBuilder(now.Kernel.Blueprint, hosts.Ranks, now.LeastLookahead);
        double total = TotalWeight(isLater: false);
        double loadScale = DescribedLoadShare * total / Math.Max(graph.Loads.Sum(), 1e-9);
        double trafficScale = graph.Traffic > 0 ? graph.Traffic / DescribedTrafficShare / total : 1;
        for (int piece = 0; piece < graph.Loads.Length; piece++) graph.Loads[piece] *= loadScale;
        foreach (RankTraffic rank in ranks)
        {
            double weight = WeightOf(rank);
            foreach ((int from, int to) in Half(rank, isLater: false))
            {
                graph.Loads[to >> graph.PieceBits] += weight;
                graph.AddTraffic(from, to, weight * trafficScale);
            }
        }

        return graph;
    }

    /// <summary>In events. One that crosses between ranks adds to the load of both.</summary>
    double BusiestLoad(Partition partition, bool isLater)
    {
        double[] loads = new double[hosts.Ranks];
        foreach (RankTraffic rank in ranks)
        {
            double weight = WeightOf(rank);
            foreach ((int from, int to) in Half(rank, isLater))
            {
                (int sender, int receiver) = (partition.Locate(from).Rank, partition.Locate(to).Rank);
                loads[receiver] += weight;
                if (sender == receiver) continue;
                bool sharesHost = hosts.AreNeighbours(sender, receiver);
                double crossing = sharesHost ? MessageCosts.EventWithinHost : MessageCosts.EventBetweenHosts;
                loads[sender] += weight * crossing / eventNanoseconds / 2;
                loads[receiver] += weight * crossing / eventNanoseconds / 2;
            }
        }

        return loads.Max();
    }
}
