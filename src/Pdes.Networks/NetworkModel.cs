using Pdes.Networks.Checks;
using Pdes.Networks.RareLosses;
using Pdes.Networks.Results;

namespace Pdes.Networks;

/// <summary>A packet network, with an LP for each node.</summary>
sealed class NetworkModel : Model<Packet>, IRareEventModel, IRestrictedModel, IReplayModel, ITallyMaker
{
    readonly NodeType nodeType;
    readonly Topology topology;
    readonly Failures failures;
    readonly Workload workload;
    readonly Books books;
    readonly RouteMetric metric;
    readonly bool spraysPackets;
    readonly Dictionary<int, Site[]> sitesByEvent = [];
    Network network = null!;
    LossSearch? search;

    public NetworkModel(ScenarioKeys keys, NetworkModels plugIns)
    {
        nodeType = plugIns.NodeType();
        topology = TopologyKeys.Read(keys, plugIns.Schedulers);
        failures = new(keys, topology);
        metric = (RouteMetric)keys.Choice("routing", ["hops", "delay", "weight"], fallback: 0);
        spraysPackets = keys.Choice("ecmp", ["flow", "packet"], fallback: 0) == 1;
        long seed = keys.Whole("seed", long.MinValue, long.MaxValue, fallback: 1);
        workload = new(keys, topology, plugIns.Transports, seed);
        PortChecks.Check(keys, topology, workload);
        books = new(this, topology, workload);
    }

    /// <summary>By node, for the run or the copy that was last built. Only those of this rank's nodes are there.</summary>
    public Site[] Sites { get; private set; } = [];

    bool IRestrictedModel.IsRestricted => workload.FlowGroups.Length > 0 || Clock is not null;

    string IRestrictedModel.Feature => workload.FlowGroups.Length > 0
        ? "TCP traffic. TCP fills a buffer until it is marked or loses a packet, so a plain run shows its losses"
        : Clock!;

    public string? Clock
    {
        get
        {
            if (!failures.IsEmpty) return "failures of links";
            if (Array.Exists(workload.FlowGroups, group => group.IsFinite)) return "a fixed set of flows";
            return Array.Exists(workload.Groups, group => group.Start is not null) ? "traffic with a 'start'" : null;
        }
    }

    bool IReplayModel.ReplaysAllArrivals =>
        Array.TrueForAll(workload.Groups, group => group is StreamGroup { Trace: not null, Start: null });

    IReadOnlyList<RareEvent> IRareEventModel.RareEvents => (search ??= new(network)).Events;

    long IReplayModel.FindEnd() => FindEndOfMoves(mostEvents: long.MaxValue)!.Value;

    Tally ITallyMaker.Tally() => NewTally();

    Histogram ITallyMaker.Histogram(bool needsIntervals) => needsIntervals ? NewHistogram() : NewPlotHistogram();

    TallyArray ITallyMaker.Array(int length) => NewTallyArray(length);

    PeakArray ITallyMaker.Peaks(int length) => NewPeakArray(length);

    Label ITallyMaker.Label(string text) => NewLabel(text);

    RecordTable<TRow> ITallyMaker.Table<TRow>(string name, bool isOfResult) =>
        isOfResult ? NewResultTable<TRow>(name) : NewRecordTable<TRow>(name);

    void ITallyMaker.BeginAdditions() => BeginAdditions();

    protected override void Prepare(ScenarioKeys keys)
    {
        failures.Bind(Time);
        workload.Tcp.Bind(Time);
        network = new(this, new(topology, failures, metric), workload, books, spraysPackets);
        Overloads.Warn(keys, network);
    }

    protected override void Build(Layout<Packet> layout)
    {
        Scope? scope = SoughtEvent is { } sought ? search!.ScopeOf(sought, IsRepeated) : null;
        sitesByEvent.TryAdd(SoughtEvent ?? -1, new Site[topology.Nodes.Count]);
        Site?[] sites = Sites = sitesByEvent[SoughtEvent ?? -1];
        nodeType.Add(layout, sites.Length, node => sites[node] ??= new(network, node, scope));
        layout.NameProcesses(node => $"node {topology.Nodes.Names[node]}");
        foreach ((int index, Port port) in topology.Ports.Index())
        {
            long? delay = scope is null ? network.DelayOf(index) : scope.Ports.GetValueOrDefault(index).Delay;
            if (delay is not null) layout.Connect(port.Node, port.Peer, network.LookaheadOf(index, delay.Value));
        }

        // A generated network is in an order that blocks of it suit.
        if (topology.IsGenerated || scope is not null) return;
        for (int node = 0; node < sites.Length; node++) layout.Weigh(node, 1 + topology.DegreeOf(node));
    }

    protected override void Summarize(Report report) => NetworkReport.Summarize(report, network, search);
}
