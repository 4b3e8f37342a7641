namespace Pdes.Networks.Plans;

/// <summary>All that a scenario fixes, once the tick is known.</summary>
sealed class Network
{
    readonly Model model;

    public Network(Model model, Backbone backbone, Workload workload, Books books, bool spraysPackets)
    {
        this.model = model;
        Topology = backbone.Topology;
        Failures = backbone.Failures;
        Workload = workload;
        Books = books;
        Time = model.Time;
        Ecmp = new(model.ScenarioSeed, spraysPackets);
        Router = new(backbone, workload.Destinations);
        StreamsByNode = workload.Streams.ToLookup(stream => stream.From);
        FlowsByNode = Enumerable.Range(0, workload.Flows.Count).ToLookup(source => workload.Flows[source].From);
        Priorities = Array.ConvertAll(workload.Groups, group => group.Priority);
    }

    public Topology Topology { get; }

    public Failures Failures { get; }

    public Workload Workload { get; }

    public Books Books { get; }

    public TimeScale Time { get; }

    public Router Router { get; }

    /// <summary>It differs between a pilot and the run, and between segments.</summary>
    public long Warmup => model.Warmup;

    public Ecmp Ecmp { get; }

    public ILookup<int, PacketStream> StreamsByNode { get; }

    /// <summary>The indices of the sources of flows.</summary>
    public ILookup<int, int> FlowsByNode { get; }

    /// <summary>By group.</summary>
    public int[] Priorities { get; }

    [MethodImpl(AggressiveInlining)]
    public static long TicksToSend(long bytes, double ticksPerByte) =>
        double.ConvertToIntegerNative<long>(bytes * ticksPerByte + 0.5);

    public double TicksPerByteOf(int port) => 8 / Topology.Ports[port].Rules.Rate / Time.Tick;

    public long DelayOf(int port) => Time.ToTicks(Topology.Ports[port].Rules.Delay!.Value);

    /// <summary>No packet crosses the link sooner, given its delay.</summary>
    public long LookaheadOf(int port, long delay) => delay + TicksToSend(Workload.LeastPacket, TicksPerByteOf(port));

    public Wire Join(int port, long delay, Layout<Packet> layout) =>
        layout.Join(Topology.Ports[port].Node, Topology.Ports[port].Peer, LookaheadOf(port, delay));
}
