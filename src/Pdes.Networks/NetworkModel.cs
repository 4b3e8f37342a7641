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

    // Segments and copies build the model again and again. The plain run's is at -1.
    readonly Dictionary<int, Fabric> fabricsByEvent = [];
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

    /// <summary>That of the run or the copy that was last built.</summary>
    public Fabric Fabric { get; private set; } = null!;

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
        Array.TrueForAll(workload.Groups, group => group is StreamGroup { Trace.Fit: null, Start: null });

    IReadOnlyList<RareEvent> IRareEventModel.RareEvents => (search ??= new(network)).Events;

    long IRareEventModel.LeastWarmup => search!.LongestDelay;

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
        foreach ((FittedSource source, FitQueue port) in FittedPorts.Of(network)) CheckFit(source, port);
    }

    protected override void Build(Layout<Packet> layout)
    {
        Scope? scope = SoughtEvent is { } sought ? search!.ScopeOf(sought, IsRepeated) : null;
        nodeType.Add(layout, topology.Nodes.Count, node =>
        {
            if (scope is null && network.Router.IsDense) Fabric.Routes.TableOf(node, now: 0);
        });
        layout.NameProcesses(node => $"node {topology.Nodes.Names[node]}");
        if (fabricsByEvent.TryGetValue(SoughtEvent ?? -1, out Fabric? known)) known.JoinAgain(layout);
        Fabric = fabricsByEvent[SoughtEvent ?? -1] = known ?? new(network, scope, layout);

        // A generated network is in an order that blocks of it suit.
        if (topology.IsGenerated || scope is not null) return;
        for (int node = 0; node < topology.Nodes.Count; node++) layout.Weigh(node, 1 + topology.DegreeOf(node));
    }

    protected override void Summarize(Report report) => NetworkReport.Summarize(report, network, search);
}
