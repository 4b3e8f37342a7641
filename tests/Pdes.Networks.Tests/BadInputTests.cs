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
    public void A_mistake_is_named_with_its_line(string right, string wrong, string message)
    {
        using var trial = new Trial(Keys.Replace(right, wrong, StringComparison.Ordinal));
        Assert.That(trial.Refusal(), Does.Match(message.Replace("*", ".*", StringComparison.Ordinal)));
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
    public void What_is_legal_but_unlikely_gets_a_note_before_the_run(string key, string note)
    {
        using var trial = new Trial(Keys);
        Assert.That(trial.Load("traffic.0.count=10").Warnings, Is.Empty);
        Assert.That(trial.Load(key).Warnings, Has.One.Contains(note));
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
