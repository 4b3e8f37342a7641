using Pdes.Modeling;

enum NetKind : byte { Generate, Packet, Credit, PortFree }

/// <param name="CameBy">The lane of the router before; -1 for a new packet.</param>
record struct Packet(long Born, int Source, int Target, short Hops, sbyte CameBy, bool IsReply);

record struct NetMessage(NetKind Kind, int Port = 0, Packet Packet = default);

/// <summary>A k x k torus with dimension-order routing, two dateline virtual channels a port, and credits.</summary>
sealed class Torus : Model<NetMessage>
{
    public const int Ports = 4;

    public readonly int K, Credits;
    public readonly Duration Gap, Wire, Serialise;
    public readonly Tally Injected, Stalls;
    public readonly SampleTally Latency, Hops;
    public readonly Histogram Latencies;
    public readonly TallyArray LinkBusy;

    public Torus(ScenarioKeys keys)
    {
        (K, Credits) = ((int)keys.Whole("k", 3, 2000), (int)keys.Whole("credits", 1, 1000));
        (Gap, Wire, Serialise) = (keys.Duration("gap"), keys.Duration("wire"), keys.Duration("serialise"));
        (Injected, Stalls) = (NewTally(), NewTally());
        (Latency, Hops, Latencies) = (NewSampleTally(), NewSampleTally(), NewHistogram());
        LinkBusy = NewTallyArray(Ports * K * K);
    }

    /// <summary>Ports are +x, -x, +y, -y.</summary>
    public int Neighbour(int node, int port)
    {
        int x = node % K, y = node / K, step = port % 2 == 0 ? 1 : K - 1;
        return port < 2 ? y * K + (x + step) % K : (y + step) % K * K + x;
    }

    protected override void Build(Layout<NetMessage> layout)
    {
        layout.Add(K * K, _ => new Router(Credits));
        layout.NameProcesses(id => $"router ({id % K},{id / K})");
        for (int node = 0; node < K * K; node++)
            for (int port = 0; port < Ports; port++) layout.Connect(node, Neighbour(node, port), Wire.MinTicks);
    }

    protected override void Summarize(Report report)
    {
        report.Add("mean_latency", (report[Latency.Sum] * Time.Tick).Per(report[Latency.Count]));
        report.Add("latency_p99", report.Percentile(Latencies, 0.99, Time.Tick));
        report.Add("mean_hops", report[Hops.Sum].Per(report[Hops.Count]));
        report.Count("injected", Injected);
        report.Count("delivered", Latency.Count);
        report.Count("credit_stalls", Stalls);
        double[] use = [.. report[LinkBusy].Select(ticks => ticks / report.Elapsed.Total)];
        report.Add("max_link_use", new(use.Max()));
        report.Plot("link use", "link", use.Select((share, link) => ((double)link, share)));
    }
}

/// <summary>One virtual channel of a port.</summary>
struct Lane
{
    public Line<Packet> Queue;
    public int Credits;
}

struct Port
{
    public Lane Low, High;
    public bool IsBusy;
    public int LastChannel;
}

[System.Runtime.CompilerServices.InlineArray(Torus.Ports)]
struct AllPorts
{
    Port first;
}

struct Router : IProcess<NetMessage>
{
    AllPorts ports;

    public Router(int credits)
    {
        foreach (ref Port port in ports) port.Low.Credits = port.High.Credits = credits;
    }

    public readonly void Start(ref Context<NetMessage> sim) =>
        sim.Send(sim.Self, sim.Random.Sample(sim.Model<Torus>().Gap), new(NetKind.Generate));

    public void Handle(in NetMessage message, ref Context<NetMessage> sim)
    {
        switch (message.Kind)
        {
            case NetKind.Generate:
                int target = sim.Random.Next(sim.ProcessCount - 1);
                Inject(target >= sim.Self ? target + 1 : target, isReply: false, ref sim);
                Start(ref sim);
                break;
            case NetKind.Packet when message.Packet.Target == sim.Self:
                Deliver(message.Packet, ref sim);
                break;
            case NetKind.Packet:
                Route(message.Packet, ref sim);
                break;
            case NetKind.Credit:
                LaneOf(ref ports[message.Port / 2], message.Port % 2).Credits++;
                TrySend(message.Port / 2, ref sim);
                break;
            case NetKind.PortFree:
                ports[message.Port].IsBusy = false;
                TrySend(message.Port, ref sim);
                break;
        }
    }

    static ref Lane LaneOf(ref Port port, int channel) => ref channel == 0 ? ref port.Low : ref port.High;

    static void ReturnCredit(Packet packet, ref Context<NetMessage> sim)
    {
        if (packet.CameBy < 0) return;
        var model = sim.Model<Torus>();
        int sender = model.Neighbour(sim.Self, packet.CameBy / 2 ^ 1);
        sim.Send(sender, sim.Random.Sample(model.Wire), new(NetKind.Credit, packet.CameBy));
    }

    void Deliver(Packet packet, ref Context<NetMessage> sim)
    {
        var model = sim.Model<Torus>();
        ReturnCredit(packet, ref sim);
        sim.Observe(model.Latency, sim.Now - packet.Born);
        sim.Observe(model.Hops, packet.Hops);
        sim.Count(model.Latencies, sim.Now - packet.Born, sim.Now);
        sim.Digest(packet.Born);
        if (!packet.IsReply) Inject(packet.Source, isReply: true, ref sim);
    }

    void Inject(int target, bool isReply, ref Context<NetMessage> sim)
    {
        sim.Add(sim.Model<Torus>().Injected, 1);
        Route(new(sim.Now, sim.Self, target, Hops: 0, CameBy: -1, isReply), ref sim);
    }

    void Route(Packet packet, ref Context<NetMessage> sim)
    {
        var model = sim.Model<Torus>();
        int k = model.K;
        bool inX = packet.Target % k != sim.Self % k;
        (int here, int there) = inX ? (sim.Self % k, packet.Target % k) : (sim.Self / k, packet.Target / k);
        int ahead = (there - here + k) % k;
        bool isUp = 2 * ahead < k || (2 * ahead == k && here % 2 == 0);
        int port = (inX ? 0 : 2) + (isUp ? 0 : 1);
        bool crossesDateline = isUp ? there < here : there > here;
        ref Lane lane = ref LaneOf(ref ports[port], crossesDateline ? 0 : 1);
        lane.Queue.Add(packet, ref sim);
        if (lane.Credits == 0) sim.Add(model.Stalls, 1);
        TrySend(port, ref sim);
    }

    void TrySend(int number, ref Context<NetMessage> sim)
    {
        var model = sim.Model<Torus>();
        ref Port port = ref ports[number];
        for (int turn = 1; turn <= 2 && !port.IsBusy; turn++)
        {
            int channel = (port.LastChannel + turn) % 2;
            ref Lane lane = ref LaneOf(ref port, channel);
            if (lane.Queue.Count == 0 || lane.Credits == 0) continue;
            Packet packet = lane.Queue.TakeFirst(ref sim);
            ReturnCredit(packet, ref sim);
            lane.Credits--;
            (port.IsBusy, port.LastChannel) = (true, channel);

            long busy = sim.Random.Sample(model.Serialise);
            sim.Add(model.LinkBusy, Torus.Ports * sim.Self + number, busy);
            sim.Send(sim.Self, busy, new(NetKind.PortFree, number));
            Packet sent = packet with { Hops = (short)(packet.Hops + 1), CameBy = (sbyte)(2 * number + channel) };
            long arrival = busy + sim.Random.Sample(model.Wire);
            sim.Send(model.Neighbour(sim.Self, number), arrival, new(NetKind.Packet, Packet: sent));
        }
    }
}
