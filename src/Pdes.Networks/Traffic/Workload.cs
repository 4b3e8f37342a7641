using Pdes.Networks.Catalogs;

namespace Pdes.Networks.Traffic;

/// <summary>All the traffic of a scenario.</summary>
sealed class Workload
{
    public const int MostSources = 5_000_000;

    public Workload(ScenarioKeys keys, Topology topology, Catalog transports, long seed)
    {
        var ends = new Ends(topology, seed);
        var streams = new StreamKeys(this, ends, topology.File);
        var flows = new FlowKeys(this, ends, topology, transports);
        IReadOnlyList<ScenarioKeys> tables = keys.Tables("traffic");
        Groups = [.. tables.Select<ScenarioKeys, TrafficGroup>((table, index) =>
            IsClosedLoop(table) ? flows.Read(table, index) : streams.Read(table, index))];
        Tcp = new(keys.Table("tcp"));
        if (tables.Count > ushort.MaxValue) keys.Reject("traffic", $"at most {ushort.MaxValue:N0} tables are allowed");
        if (Streams.Count + Flows.Count > MostSources)
            keys.Reject("traffic", $"at most {MostSources:N0} sources are allowed in all");

        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (TrafficGroup group in Groups.Where(group => group.Name is not null && !names.Add(group.Name)))
            group.Keys.Reject("name", $"there is already traffic named '{group.Name}'");
        StreamGroups = [.. Groups.OfType<StreamGroup>()];
        FlowGroups = [.. Groups.OfType<FlowGroup>()];
        long largest = Sizes(group => group.UsualBytes, Tcp.FullBytes).Max();
        LargestPacket = (int)Math.Min(StreamGroup.MostPacketBytes, largest);
        LeastPacket = (int)Math.Min(LargestPacket, Sizes(group => group.LeastBytes, Tcp.Header).Min());
    }

    public TrafficGroup[] Groups { get; }

    public StreamGroup[] StreamGroups { get; }

    public FlowGroup[] FlowGroups { get; }

    public List<PacketStream> Streams { get; } = [];

    public List<FlowSource> Flows { get; } = [];

    public TcpRules Tcp { get; }

    /// <summary>In bytes. Of a law without a largest size, it goes by the mean.</summary>
    public int LargestPacket { get; }

    public int LeastPacket { get; }

    /// <summary>The nodes at which packets may end. A sender is one, for its acknowledgements.</summary>
    public IEnumerable<int> Destinations => Streams.Select(stream => stream.To)
        .Concat(FlowGroups.SelectMany(group => group.Receivers))
        .Concat(Flows.Select(source => source.From))
        .Concat(Flows.OfType<OneFlow>().Select(flow => flow.To))
        .Concat(Flows.OfType<ListedFlows>().SelectMany(source => source.Rows).Select(flow => flow.To));

    /// <summary>A size of each kind of packet, in bytes; 1 if there is no traffic.</summary>
    public IEnumerable<long> Sizes(Func<StreamGroup, long> ofStreams, long ofTcp) =>
        StreamGroups.Select(ofStreams).Concat(FlowGroups.Select(_ => ofTcp)).DefaultIfEmpty(1);

    public void AddStream(StreamGroup group, int from, int to, Duration? gap) =>
        Streams.Add(new(group, Streams.Count, from, to, gap));

    static bool IsClosedLoop(ScenarioKeys table) =>
        table.Has("transport") || table.Has("flows") || table.Has("load") || (table.Has("bytes") && !table.Has("rate"));
}
