namespace Pdes.Networks.Tests;

/// <summary>Open-loop traffic against exact results. A packet of 1,000 bytes takes 8 us.</summary>
public sealed class PortTheoryTests
{
    const string Port = "rate = '1Gbps'\ndelay = '10us'\nwarmup = 0.1\nlinks = [{ from = 'a', to = 'b' }]\n";

    [Test]
    public void A_port_with_a_buffer_is_the_M_D_1_10_queue()
    {
        using var trial = new Trial($"{Port}end = 10\nbuffer = '10kB'\ntraffic = [{Stream("all", 900)}]");
        RunResult result = trial.Run();
        Theory.Meets(result["loss_probability"], 0.01663, precision: 0.08);
        Theory.Meets(result["mean_latency"], 41.38e-6, precision: 0.01);
        Theory.Meets(result["max_utilization"], 0.9 * (1 - 0.01663), precision: 0.01);
        Assert.That(trial.Port("a", "b").Number("mean_queue"), Is.EqualTo(0.885 * 31.38 / 8 * 1000).Within(1).Percent);
    }

    /// <summary>Sizes of 200 and 1,800 bytes have a second moment of 1.64 times their mean's square.</summary>
    [Test]
    public void Mixed_sizes_wait_as_Pollaczek_and_Khinchine_say()
    {
        using var trial = new Trial($"{Port}end = 10\ntraffic = [{Stream("all", 700)}]");
        RunResult result = trial.Run(null, "traffic.0.size={ dist = 'empirical', values = [200, 1800] }");
        Theory.Meets(result["mean_latency"], (10 + 8 + 0.7 * 1.64 * 8 / (2 * 0.3)) * 1e-6, precision: 0.02);
    }

    /// <summary>Half of the sizes are spread evenly over 100 to 300 bytes, and half over 300 to 1,500.</summary>
    [Test]
    public void Sizes_follow_a_table_of_cumulative_shares()
    {
        using var trial = new Trial(
            $"{Port}end = 0.2\ntraffic = [{Stream("all", 500)}]", ("sizes.txt", "100 0\n300 50\n1.5kB 100\n"));
        const string Law = "{ dist = 'empirical', file = 'sizes.txt', column = 1, cumulative = 2, interpolate = true }";
        trial.Record(null, $"traffic.0.size={Law}");
        double[] sizes = [.. trial.Packets.Select(packet => packet.Number("bytes"))];
        var shares = ((int[])[99, 200, 300, 900, 1500]).Select(most => sizes.Average(size => size <= most ? 1 : 0));
        Assert.That(shares, Is.EqualTo([0, 0.25, 0.5, 0.75, 1]).Within(0.015));
    }

    [Test]
    public void Priorities_wait_as_Cobham_says()
    {
        RunResult result = TwoClasses(400, "scheduler=priority");
        Theory.Meets(result["high.mean_latency"], 23.33e-6, precision: 0.01);
        Theory.Meets(result["low.mean_latency"], 44.67e-6, precision: 0.03);
    }

    [Test]
    public void Deficit_round_robin_conserves_the_mean_wait_of_FIFO() =>
        Theory.Meets(TwoClasses(400, "scheduler=drr", "weights=[3, 1]")["mean_latency"], 34e-6, precision: 0.03);

    [Test]
    public void Busy_lanes_share_the_bytes_by_weight_whatever_their_sizes()
    {
        RunResult result = TwoClasses(900, "scheduler=drr", "weights=[3, 1]", "traffic.1.size=170", "end=0.3");
        Assert.That(result.Value("high.goodput"), Is.EqualTo(750e6).Within(0.1).Percent);
        Assert.That(result.Value("low.goodput"), Is.EqualTo(250e6).Within(0.1).Percent);
    }

    /// <summary>Choudhury and Hahne: each of n full ports holds alpha B / (1 + n alpha).</summary>
    [Test]
    public void Overloaded_ports_share_a_buffer_by_the_dynamic_threshold([Values(0.5, 2)] double alpha)
    {
        using var trial = new Trial($$"""
            end = 0.2
            warmup = 0.1
            rate = '1Gbps'
            delay = 0
            shared_buffer = '1MB'
            alpha = {{alpha}}
            links = [{ from = 'a', to = 'x' }, { from = 'a', to = 'y' }, { from = 'a', to = 'z' }]
            traffic = [{ from = 'a', to = ['x', 'y', 'z'], size = 1000, rate = '2Gbps' }]
            """);
        trial.Run();
        double[] queues = [.. trial.Links.Where(port => port["from"] == "a").Select(port => port.Number("mean_queue"))];
        Assert.That(queues, Has.Exactly(3).EqualTo(alpha * 1e6 / (1 + 3 * alpha)).Within(1.5).Percent);
    }

    /// <summary>
    /// A tenth too much must lose one packet in 11. Floyd and Jacobson's gaps between drops are uniform up to 1 / p, so
    /// p is 1/21, and the mean queue stands where the ramp gives that.
    /// </summary>
    [Test]
    public void Red_settles_where_its_ramp_sheds_the_overload()
    {
        using var trial = new Trial($"{Port}end = 3\ntraffic = [{Stream("all", 1100)}]");
        RunResult result = trial.Run(null, "aqm={ kind = 'red', min = '100kB', max = '500kB' }", "warmup=0.5");
        Theory.Meets(result["loss_probability"], 1 / 11.0, precision: 0.05);
        Assert.That(trial.Port("a", "b").Number("mean_queue"), Is.EqualTo(100e3 + 400e3 / 2.1).Within(3).Percent);
    }

    /// <summary>After n drops the time is 2 interval root n, so t seconds of overload see (t / 0.2)^2.</summary>
    [Test]
    public void Codels_drops_grow_with_the_square_of_time()
    {
        using var trial = new Trial($"{Port}end = 10\naqm = 'codel'\ntraffic = [{Stream("all", 20)}]");
        RunResult result = trial.Run(null, "rate=10Mbps", "warmup=0");
        Assert.That(result.Value("lost"), Is.EqualTo(2500).Within(2).Percent);
    }

    [Test]
    public void Bursts_send_their_rate_while_they_are_on()
    {
        using var trial = new Trial($"{Port}end = 20\ntraffic = [{Stream("all", 100)}]");
        string[] bursts = ["traffic.0.on={ dist = 'exponential', mean = '1ms' }", "traffic.0.off=3ms"];
        Theory.Meets(trial.Run(null, bursts)["goodput"], 25e6, precision: 0.05);
    }

    /// <summary>With one packet's tokens, the bucket is an M/D/1/1 queue, which Erlang's B formula covers.</summary>
    [Test]
    public void A_policer_without_slack_loses_as_Erlang_says()
    {
        using var trial = new Trial($"{Port}end = 5\ntraffic = [{Stream("all", 100)}]");
        RunResult result = trial.Run(null, "traffic.0.police={ rate = '400Mbps', burst = 1000 }");
        Theory.Meets(result["loss_probability"], 0.25 / 1.25, precision: 0.03);
    }

    /// <summary>Each node splits evenly, so the two ways over m get a quarter each, and that over n a half.</summary>
    [Test]
    public void Packets_are_spread_over_equal_paths_at_each_node()
    {
        using var trial = new Trial($"topology = 'net.csv'\nrate = '1Gbps'\ndelay = 0\nend = 1\necmp = 'packet'\n"
            + $"traffic = [{Stream("all", 800)}]", ("net.csv", "from,to\na,m\na,n\nm,x\nm,y\nn,z\nx,b\ny,b\nz,b\n"));
        trial.Run();
        IEnumerable<double> loads = "xyz".Select(node => trial.Port($"{node}", "b").Number("utilization"));
        Assert.That(loads, Is.EqualTo([0.2, 0.2, 0.4]).Within(3).Percent);

        trial.Run(null, "ecmp=flow");
        Assert.That(trial.Links.Count(port => port.Number("packets") > 0), Is.EqualTo(3));
    }

    /// <summary>Of a host's 15 others, 1 is two links away, 2 are four, and 12 are six.</summary>
    [Test]
    public void A_fat_tree_has_its_paths_and_loads_its_core_evenly()
    {
        string hosts = $"[{string.Join(", ", Enumerable.Range(0, 16))}]";
        using var trial = new Trial($$"""
            end = 0.1
            topology = { kind = 'fat-tree', k = 4 }
            rate = '1Gbps'
            delay = '1us'
            ecmp = 'packet'
            traffic = [{ from = {{hosts}}, to = {{hosts}}, size = 500, rate = '20Mbps' }]
            """);
        RunResult result = trial.Run();
        Assert.That(result.Value("hops") / result.Value("packets"), Is.EqualTo(82 / 15.0).Within(0.3).Percent);
        Row[] core = [.. trial.Links.Where(port => port["from"].StartsWith("core", StringComparison.Ordinal))];
        Assert.That(core.Select(port => port.Number("utilization")), Has.Exactly(16).EqualTo(0.24).Within(5).Percent);
    }

    static string Stream(string name, int mbps, int priority = 0) =>
        $"{{ name = '{name}', from = 'a', to = 'b', size = 1000, rate = '{mbps}Mbps', priority = {priority} }}";

    static RunResult TwoClasses(int mbps, params string[] overrides)
    {
        using var trial = new Trial($"{Port}end = 8\ntraffic = [{Stream("high", mbps)}, {Stream("low", mbps, 1)}]");
        return trial.Run(null, overrides);
    }
}
