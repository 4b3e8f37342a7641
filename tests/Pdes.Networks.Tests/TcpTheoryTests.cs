namespace Pdes.Networks.Tests;

public sealed class TcpTheoryTests
{
    const string Dumbbell = """
        end = 1
        rate = '10Gbps'
        delay = '10us'
        buffer = '150kB'
        ecn = '30kB'
        tcp = { mss = 1458, header = 42, min_rto = '5ms' }
        links = [
            { from = 'a', to = 'left' }, { from = 'b', to = 'left' },
            { from = 'left', to = 'right', rate = '1Gbps', delay = '30us' },
            { from = 'right', to = 'x' }, { from = 'right', to = 'y' },
        ]
        traffic = [{ from = 'a', to = 'x', transport = 'dctcp', bytes = 14580 }]
        """;

    const string LongPath = """
        end = 60
        warmup = 20
        rate = '1Gbps'
        delay = '1ms'
        links = [{ from = 'a', to = 's' }, { from = 's', to = 'b', rate = '10Mbps', delay = '19ms' }]
        traffic = [{ from = 'a', to = 'b', transport = 'newreno', bytes = 'unlimited' }]
        """;

    static readonly string[] TwoLongFlows =
        ["traffic.0.from=['a', 'b']", "traffic.0.bytes=unlimited", "warmup=0.2", "end=0.5"];

    /// <summary>The times are those of ns-3 3.37.</summary>
    [TestCase(14_580, 273.3e-6)]
    [TestCase(1_458_000, 12_153e-6)]
    public void A_lone_flow_takes_its_time_in_an_empty_network(long bytes, double seconds)
    {
        using var trial = new Trial(Dumbbell);
        RunResult result = trial.Run(null, $"traffic.0.bytes={bytes}");
        Assert.That(result.Value("mean_fct"), Is.EqualTo(seconds).Within(0.1).Percent);
        Assert.That(result.Value("slowdown_p50"), Is.EqualTo(1).Within(0.002));
    }

    /// <summary>Alizadeh and others: the queue peaks at the threshold plus a packet or so for each flow.</summary>
    [Test]
    public void Dctcp_fills_the_link_and_keeps_the_queue_at_its_threshold()
    {
        using var trial = new Trial(Dumbbell);
        RunResult result = trial.Record(null, TwoLongFlows);
        Assert.That(result.Value("goodput"), Is.EqualTo(0.972e9).Within(0.05).Percent);
        Assert.That(result.Value("lost"), Is.Zero);
        Assert.That(trial.Port("left", "right").Number("max_queue"), Is.InRange(31_500, 37_500));
        Assert.That(trial.Flows.Select(flow => flow.Number("goodput")), Has.Exactly(2).InRange(0.4e9, 0.57e9));
    }

    /// <summary>
    /// The windows are root(3 / 2p) of Mathis and others, and RFC 9438's (C (3 + b) / 4 (1 - b))^(1/4) (RTT / p)^(3/4).
    /// At a short round trip CUBIC is as Reno.
    /// </summary>
    [TestCase("newreno", 1_000, 0.1, 38.7, 5)]
    [TestCase("newreno", 10_000, 0.1, 122.5, 3)]
    [TestCase("cubic", 10_000, 0.1, 187.4, 15)]
    [TestCase("cubic", 1_000, 0.01, 38.7, 8)]
    public void A_steady_loss_gives_the_window_of_the_response_function(
        string transport, int every, double rtt, double window, double percent)
    {
        using var trial = new Trial($$"""
            end = {{2000 * rtt}}
            warmup = {{1000 * rtt}}
            rate = '10Gbps'
            delay = {{rtt / 2}}
            tcp = { max_window = '500kB' }
            links = [
                { from = 'a', to = 'b', scheduler = { kind = 'dropper', every = {{every}} } },
                { from = 'b', to = 'a', scheduler = 'fifo' },
            ]
            traffic = [{ from = 'a', to = 'b', transport = '{{transport}}', bytes = 'unlimited' }]
            """)
        { UsesPlugIns = true };
        RunResult result = trial.Run();
        Assert.That(result.Value("goodput") / 8 / 1460 * rtt, Is.EqualTo(window).Within(percent).Percent);
        Assert.That(result.Value("timeouts"), Is.Zero);
    }

    /// <summary>
    /// The path holds 50 kB. A window that halves from that and the buffer fills it only if they are equal.
    /// </summary>
    [TestCase("55kB", 0.999, 1)]
    [TestCase("4.5kB", 0.74, 0.82)]
    public void NewReno_needs_a_buffer_of_one_round_trip(string buffer, double least, double most)
    {
        using var trial = new Trial(LongPath);
        Assert.That(trial.Run(null, $"links.1.buffer={buffer}").Value("max_utilization"), Is.InRange(least, most));
    }

    [Test]
    public void Codel_keeps_a_large_buffer_short_and_the_link_busy()
    {
        using var trial = new Trial(LongPath);
        RunResult result = trial.Run(null, "links.1.buffer=1MB", "aqm=codel", "traffic.0.transport=cubic");
        Assert.That(8 * trial.Port("s", "b").Number("mean_queue") / 10e6, Is.AtMost(5e-3));
        Assert.That(result.Value("max_utilization"), Is.AtLeast(0.9));
    }

    [Test]
    public void The_example_of_a_congestion_control_keeps_a_few_segments_waiting()
    {
        using var trial = new Trial(LongPath) { UsesPlugIns = true };
        RunResult result = trial.Run(null, "traffic.0.transport=vegas");
        Assert.That(trial.Port("s", "b").Number("mean_queue") / 1500, Is.EqualTo(1 + 3).Within(1));
        Assert.That(result.Value("max_utilization"), Is.EqualTo(1).Within(1e-3));
    }

    [Test]
    public void A_load_is_a_share_of_the_senders_links()
    {
        using var trial = new Trial("""
            end = 2
            warmup = 0.1
            topology = { kind = 'leaf-spine', leaves = 2, spines = 2, hosts_per_leaf = 2 }
            rate = '1Gbps'
            delay = '1us'
            traffic = [{ transport = 'cubic', load = 0.2, bytes = { dist = 'exponential', mean = '20kB' } }]
            """);
        Theory.Meets(trial.Run()["goodput"], 4 * 0.2e9, precision: 0.05);
    }

    [Test]
    public void Flows_that_are_cut_off_get_a_note_and_a_mark()
    {
        using var trial = new Trial(
            Dumbbell.Replace("from = 'a', to = 'x'", "flows = 'flows.csv'").Replace(", bytes = 14580", ""),
            ("flows.csv", "from,to,bytes,start\na,x,10kB,0\nb,y,1GB,1ms\n"));
        RunResult result = trial.Record(null, "end=10ms");
        Assert.That(result.Notes, Has.One.StartsWith("1 of the 2 flows had not finished"));
        Assert.That(result["mean_fct"].IsTrusted, Is.False);
        Assert.That(trial.Flows.Select(flow => flow["fct"].Length > 0), Is.EqualTo([true, false]));
    }
}
