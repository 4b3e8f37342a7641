namespace Pdes.Networks.RareLosses;

/// <summary>A port that may lose packets, as a queue with the streams that cross it for its feeds.</summary>
sealed class Bottleneck
{
    readonly Network network;
    readonly IGrouping<Likeness, Crossing>[] feeds;

    public Bottleneck(Network network, int port, IEnumerable<Crossing> crossings)
    {
        this.network = network;
        Port = port;
        feeds = [.. crossings.GroupBy(LikenessOf)];
        LossBound = QueueFor(slot: 0).LossBound;
    }

    public int Port { get; }

    /// <inheritdoc cref="FedQueue.LossBound"/>
    public double LossBound { get; }

    /// <summary>The streams that have bursts, each with its feed.</summary>
    public IEnumerable<(int Stream, int Feed)> BurstyStreams =>
        from feed in feeds.Index()
        where feed.Item.Key.Group is not { Bursts: null, Fit: null }
        from crossing in feed.Item
        select (crossing.Stream.Index, feed.Index);

    /// <param name="slot">Which of the sought ports it is.</param>
    public RareEvent EventFor(int slot) =>
        new(network.Topology.NameOfPort(Port), TallyOf(feeds[0].Key.Group, slot)) { Queue = QueueFor(slot) };

    /// <summary>Poisson streams of one table are one such stream, whatever their rates.</summary>
    static Likeness LikenessOf(Crossing crossing)
    {
        (StreamGroup group, _, _, _, Duration? gap) = crossing.Stream;
        bool isPoisson = group is { Bursts: null, Fit: null } && gap!.Distribution.IsMemoryless;
        return isPoisson ? new(group, null, 0) : new(group, gap, crossing.Share);
    }

    Tally TallyOf(StreamGroup group, int slot) => network.Books.LossesByGroup[group.Index].AtSought[slot];

    FedQueue QueueFor(int slot)
    {
        (int node, _, _, PortRules rules) = network.Topology.Ports[Port];
        bool isFedDirectly = feeds.SelectMany(feed => feed)
            .All(crossing => crossing.Stream.From == node && crossing.Stream.Group.Police is null);
        return new([.. feeds.Select(feed => FeedOf(feed, slot))], network.TicksPerByteOf(Port), CapacityOf(rules))
        {
            IsWhole = isFedDirectly && rules is { SendsAhead: true, SharesBuffer: false },
        };
    }

    Feed FeedOf(IGrouping<Likeness, Crossing> alike, int slot)
    {
        (StreamGroup group, Duration? ownGap, double share) = alike.Key;
        Duration gap = alike.First().Stream.Gap!;
        Feed feed = group.Size is { } size
            ? new(gap, size, TallyOf(group, slot)) { Bursts = group.Bursts, Fit = group.Fit }
            : Feed.Of(group.Fit!, row => Math.Max(1, group.Fit!.SizeOf(row)), TallyOf(group, slot));
        return ownGap is null
            ? feed with { Intensity = alike.Sum(one => one.Share * gap.MeanTicks / one.Stream.Gap!.MeanTicks) }
            : feed with { Count = alike.Count(), Intensity = share };
    }

    /// <summary>The bytes from which it may drop. For a user's discipline without a buffer, it is a guess.</summary>
    long CapacityOf(PortRules rules)
    {
        const int GuessedPackets = 100;
        int packet = network.Workload.LargestPacket;
        long early = rules.Aqm switch
        {
            RedRules red => red.MinFor(packet),
            CodelRules codel => (long)(codel.Target * rules.Rate / 8),
            _ => rules.MostBytes < PortRules.Unlimited ? rules.MostBytes : (long)GuessedPackets * packet,
        };
        return Math.Max(packet, Math.Min(early, rules.MostBytes));
    }

    /// <param name="Gap">Null for streams that are merged into one.</param>
    readonly record struct Likeness(StreamGroup Group, Duration? Gap, double Share);
}
