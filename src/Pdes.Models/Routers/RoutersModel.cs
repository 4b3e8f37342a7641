namespace Pdes.Models.Routers;

/// <summary>A message on its way, or with no destination a host's reminder to make one.</summary>
/// <param name="Transmission">The time that its size takes on a router's line.</param>
readonly record struct Packet(long Created, long Transmission, int Destination, int Hops)
{
    public static Packet Reminder => new(0, 0, -1, 0);
}

/// <summary>
/// Subnets of hosts, each behind one router.
/// The routers are LPs 0 to subnets - 1, and the hosts follow, subnet by subnet.
/// </summary>
sealed class RoutersModel : Model<Packet>
{
    const int MostHosts = 50_000_000;

    public readonly int Subnets, HostsPerSubnet, Buffer, MaxHops;
    public readonly double LocalShare;
    public readonly Duration Gap, Transmission, LanDelay, InternetDelay, Service;
    public readonly Backbone Backbone;
    public readonly Tally Generated, Delivered, Overflowed, Expired, Latency, Hops, Forwarded, Waited;
    public readonly Histogram Latencies;

    public RoutersModel(ScenarioKeys keys)
    {
        Subnets = (int)keys.Whole("subnets", 1, MostHosts);
        HostsPerSubnet = (int)keys.Whole("hosts_per_subnet", 1, MostHosts / Subnets);
        Backbone = new((Topology)keys.Choice("topology", ["ring", "mesh", "torus"], fallback: 0), Subnets);
        Gap = keys.Define("rate", Distribution.Exponential(1 / keys.NumberAbove("rate", 1e-100)));
        LocalShare = keys.Number("local_share", 0, 1, fallback: 0);
        double sending = keys.Number("message_size", 0, 1e100) / keys.NumberAbove("bandwidth", 1e-100);
        bool isOneSize = keys.Choice("sizes", ["constant", "exponential"], fallback: 0) == 0;
        Distribution law = isOneSize ? Distribution.Constant(sending) : Distribution.Exponential(sending);
        Transmission = keys.Define("message_size", law);
        LanDelay = keys.Duration("lan_delay");
        InternetDelay = keys.Duration("internet_delay");
        Service = keys.Duration("service_time", fallback: 0);
        Buffer = (int)keys.Whole("buffer", 1, 1_000_000_000);
        MaxHops = (int)keys.Whole("max_hops", 1, 1_000_000_000, fallback: 64);

        Generated = NewTally();
        Delivered = NewTally();
        Overflowed = NewTally();
        Expired = NewTally();
        Latency = NewTally();
        Hops = NewTally();
        Forwarded = NewTally();
        Waited = NewTally();
        Latencies = NewHistogram();
    }

    public int RouterOf(int host) => (host - Subnets) / HostsPerSubnet;

    public int FirstHostOf(int router) => Subnets + router * HostsPerSubnet;

    protected override void Build(Layout<Packet> layout)
    {
        layout.Weigh(layout.Add(Subnets, _ => new Router()), 2.0 * HostsPerSubnet);
        layout.Weigh(layout.Add(Subnets * HostsPerSubnet, _ => new Host()), 2);
        layout.NameProcesses(id => id < Subnets ? $"router {id}" : $"host {id - Subnets}");
        long handling = Service.MinTicks + Transmission.MinTicks;
        for (int router = 0; router < Subnets; router++)
        {
            var hosts = new ProcessRange(FirstHostOf(router), HostsPerSubnet);
            layout.Connect(hosts, router, LanDelay.MinTicks);
            layout.Connect(router, hosts, handling + LanDelay.MinTicks, traffic: HostsPerSubnet);
            foreach (ProcessRange next in Backbone.Neighbours(router))
                layout.Connect(router, next, handling + InternetDelay.MinTicks, traffic: 0.25);
        }
    }

    protected override void Summarize(Report report)
    {
        Batches delivered = report[Delivered];
        Batches dropped = report[Overflowed] + report[Expired];
        report.Count("generated", Generated);
        report.Count("delivered", Delivered);
        report.Count("dropped_buffer_full", Overflowed);
        report.Count("dropped_hop_limit", Expired);
        report.AddTime("mean_latency", (report[Latency] * Time.Tick).Per(delivered).Within(0, double.MaxValue));
        report.AddTime("latency_p99", report.Percentile(Latencies, 0.99, Time.Tick));
        report.Add("loss_probability", dropped.Per(dropped + delivered).Within(0, 1));
        report.Add("mean_hops", report[Hops].Per(delivered));
        Estimate wait = (report[Waited] * Time.Tick).Per(report[Forwarded]);
        report.AddTime("mean_router_wait", wait.Within(0, double.MaxValue));
        report.Level(report[Latency]);
    }
}
