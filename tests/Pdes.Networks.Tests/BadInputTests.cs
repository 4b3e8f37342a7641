namespace Pdes.Networks.Tests;

public sealed class BadInputTests
{
    const string Keys = """
        end = 1
        rate = '1Gbps'
        delay = '1us'
        links = [{ from = 'left', to = 'right' }, { from = 'far', to = 'away' }]
        traffic = [{ from = 'left', to = 'right', size = 1500, rate = '100Mbps' }]
        """;

    [TestCase("to = 'right', size", "to = 'rihgt', size", "test.toml:6: *to: *'rihgt'*right")]
    [TestCase("to = 'right', size", "to = 'far', size", "test.toml:6: *no route from left to far")]
    [TestCase("end = 1", "end = 1\nbuffer = 100", "test.toml:3: buffer: *less than a packet of 1,500")]
    [TestCase("end = 1", "end = 1\nbuffer = '64kb'", "test.toml:3: buffer: *bits")]
    [TestCase("'1Gbps'", "'1GBps'", "test.toml:3: rate: *bytes")]
    [TestCase("'1Gbps'", "'1GB'", "test.toml:3: rate: ")]
    [TestCase("'1Gbps'", "0", "test.toml:3: rate: ")]
    [TestCase("delay = '1us'", "", "test.toml:5: *has no 'delay'")]
    [TestCase("end = 1", "end = 1\ntick = '1ms'", "less than one tick")]
    [TestCase("end = 1", "end = 1\nscheduler = 'wfq'", "test.toml:3: scheduler*drr")]
    [TestCase("end = 1", "end = 1\nfailures = [{ from = 'left', to = 'far', at = 0 }]", "no link joins left and far")]
    [TestCase("end = 1", "end = 1\ntopology = { kind = 'fat-tree', k = 5 }", "topology.k: must be even")]
    [TestCase("size = 1500", "size = 1500, gap = 1", "gap: does not go with 'rate'")]
    [TestCase("size = 1500, rate = '100Mbps'", "transport = 'cubic', bytes = 9, load = 50", "For 50%, write 0.5")]
    [TestCase("size = 1500", "transport = 'cubic', bytes = 9", "rate: is for streams")]
    public void A_mistake_is_named_with_its_line(string right, string wrong, string message)
    {
        using var trial = new Trial(Keys.Replace(right, wrong, StringComparison.Ordinal));
        Assert.That(trial.Refusal(), Does.Match(message.Replace("*", ".*", StringComparison.Ordinal)));
    }

    [TestCase("'64kB'", 64_000)]
    [TestCase("'64 KiB'", 65_536)]
    [TestCase("'1.5MB'", 1_500_000)]
    [TestCase("3000", 3_000)]
    public void Amounts_are_read_in_bytes(string buffer, int bytes)
    {
        using var trial = new Trial(Keys);
        trial.Run(null, $"buffer={buffer}", "traffic.0.size=1", "rate=1 kbit/s", "end=0.2");
        Assert.That(trial.Port("left", "right").Number("max_queue"), Is.EqualTo(bytes));
    }

    [TestCase("left,nowhere,1kB,0", "nowhere")]
    [TestCase("left,far,1kB,0", "no route")]
    [TestCase("left,right,8kb,0", "bits")]
    [TestCase("left,left,1kB,0", "two different nodes")]
    public void A_wrong_row_is_named_with_its_file_and_line(string row, string message)
    {
        using var trial = new Trial(Keys, ("flows.csv", $"from,to,bytes,start\nleft,right,1kB,0\n{row}\n"));
        string refusal = trial.Refusal("traffic=[{ transport = 'cubic', flows = 'flows.csv' }]");
        Assert.That(refusal, Does.Contain("flows.csv:3").And.Contain(message));
    }

    [TestCase("traffic.0.count=12", "left → right is offered 120% of its rate")]
    [TestCase("weights=[1]", "'weights' has no effect")]
    [TestCase("traffic=[{ from = 'left', to = 'right', transport = 'dctcp', bytes = 9 }]", "No port marks")]
    [TestCase("ecn=20", "in bytes, and not in packets")]
    [TestCase("aqm={ kind = 'red', min = 5, max = 15 }", "in bytes, and not in packets")]
    [TestCase("aqm={ kind = 'codel', target = 5 }", "target of 5 s")]
    [TestCase("alpha=2", "'alpha' has no effect")]
    public void What_is_legal_but_unlikely_gets_a_note_before_the_run(string key, string note)
    {
        using var trial = new Trial(Keys);
        Assert.That(trial.Load("traffic.0.count=10").Warnings, Is.Empty);
        Assert.That(trial.Load(key).Warnings, Has.One.Contains(note));
    }

    [TestCase("delay=5", "No packet arrived")]
    [TestCase("traffic.0.start=5", "No packet was sent")]
    [TestCase("failures=[{ from = 'left', to = 'right', at = 0.5 }]", "had no route left")]
    public void A_run_that_did_not_do_what_was_meant_says_so(string key, string note)
    {
        using var trial = new Trial(Keys);
        Assert.That(trial.Run(null, key).Notes, Has.One.Contains(note));
    }

    [Test]
    public void A_percentile_of_one_packet_is_not_trusted()
    {
        using var trial = new Trial(Keys);
        Assert.That(trial.Run(null, "rate=20kbps")["latency_p99"].IsTrusted, Is.False);
    }

    [Test]
    public void A_backlog_that_outlasts_the_clock_ends_the_run_with_its_cause()
    {
        using var trial = new Trial(Keys);
        Assert.That(
            () => trial.Run(null, "rate=100", "traffic.0.rate=10Gbps"),
            Throws.Exception.With.Message.Contains("left → right outlasts the clock"));
    }

    [TestCase("from,to,rate\nleft,right,100", "topology.rate_unit")]
    [TestCase("from,to,Bandwidth\nleft,right,1e8", "set topology.rate = \"bandwidth\"")]
    [TestCase("from,to,latency\nleft,right,1ms", "set topology.delay = \"latency\"")]
    [TestCase("from,to\nleft,right\nleft,right", "a path of its own")]
    [TestCase("from,to\nleft,Oslo\nOSLO.,right", "'Oslo' and 'OSLO.' are two nodes")]
    public void A_topology_that_may_be_misread_gets_a_note(string table, string note)
    {
        using var trial = new Trial(Keys, ("net.csv", table));
        Assert.That(trial.Load("topology=net.csv").Warnings, Has.One.Contains(note));
    }

    [Test]
    public void A_failure_that_overloads_the_way_round_gets_a_note()
    {
        using var trial = new Trial(Keys);
        IReadOnlyList<string> notes = trial.Load(
            "links=[{ from = 'left', to = 'right' }, { from = 'left', to = 'slow', rate = '50Mbps' }, "
            + "{ from = 'slow', to = 'right' }]",
            "failures=[{ from = 'left', to = 'right', at = 0.5 }]").Warnings;
        Assert.That(notes, Has.One.StartsWith("From 0.5 s on").And.One.Contains("200%"));
    }
}
