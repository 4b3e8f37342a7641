namespace Pdes.Networks.Plans;

/// <summary>All that a scenario fixes, once the tick is known.</summary>
sealed class Network
{
    readonly Model model;
    readonly long seed;

    public Network(Model model, Backbone backbone, Workload workload, Books books, bool spraysPackets)
    {
        this.model = model;
        seed = model.ScenarioSeed;
        Topology = backbone.Topology;
        Failures = backbone.Failures;
        Workload = workload;
        Books = books;
        Time = model.Time;
        SpraysPackets = spraysPackets;
        Router = new(backbone, workload.Destinations);
        StreamsByNode = workload.Streams.ToLookup(stream => stream.From);
        FlowsByNode = workload.Flows.ToLookup(source => source.From);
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

    /// <summary>Whether each packet chooses among equal paths, and not each flow.</summary>
    public bool SpraysPackets { get; }

    public ILookup<int, PacketStream> StreamsByNode { get; }

    public ILookup<int, FlowSource> FlowsByNode { get; }

    /// <summary>By group.</summary>
    public int[] Priorities { get; }

    [MethodImpl(AggressiveInlining)]
    public static long TicksToSend(long bytes, double ticksPerByte) =>
        double.ConvertToIntegerNative<long>(bytes * ticksPerByte + 0.5);

    public Ecmp EcmpOf(int node) => new(seed, node, SpraysPackets);

    public Spreader NewSpreader() => new(Router.Backbone, EcmpOf, SpraysPackets);

    public double TicksPerByteOf(int port) => 8 / Topology.Ports[port].Rules.Rate / Time.Tick;

    public long DelayOf(int port) => Time.ToTicks(Topology.Ports[port].Rules.Delay!.Value);

    /// <summary>No packet crosses the link sooner, given its delay.</summary>
    public long LookaheadOf(int port, long delay) => delay + TicksToSend(Workload.LeastPacket, TicksPerByteOf(port));
}
