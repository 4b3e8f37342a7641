using Pdes.Contract;
using Pdes.Engines.LpChannels;
using Pdes.Running;

namespace Pdes.Models.Tests;

/// <summary>The counts of a running protocol with a channel on every line.</summary>
[NonParallelizable]
public sealed class NullMessageTests
{
    static readonly LpChannelProtocol EveryAdvance = new();

    [TestCase(2, 4, 0.2)]
    [TestCase(10, 4, 0.2)]
    [TestCase(10, 8, 0.2)]
    [TestCase(10, 4, 0.5)]
    public void With_little_traffic_the_count_is_LPs_times_lines_times_T_over_L(int lps, int lines, double lookahead)
    {
        RunResult result = Run(
            EveryAdvance, 1, $"lps={lps}", $"lines={lines}", $"lookahead={lookahead}", "gap.mean=1000");
        LpChannelTraffic traffic = (LpChannelTraffic)result.Findings!;
        Assert.That(traffic.Predicted, Is.EqualTo(lps * lines * 50 / lookahead).Within(1e-6));
        Assert.That(traffic.Nulls, Is.EqualTo(traffic.Predicted).Within(3).Percent);
        Assert.That(traffic.OverheadIndex, Is.GreaterThan(0.99));
    }

    [Test]
    public void A_set_frequency_sends_fewer_and_so_does_demand_when_events_are_few([Values(1, 3)] int ranks)
    {
        long Nulls(LpChannelProtocol protocol, string traffic) =>
            Run(protocol, ranks, traffic, "tick=1e-6").Figures[Figure.NullMessages];
        long often = Nulls(Every(400_000), "gap.mean=1"), seldom = Nulls(Every(800_000), "gap.mean=1");
        Assert.That(new[] { 0, seldom, often, Nulls(EveryAdvance, "gap.mean=1") }, Is.Ordered.And.Unique);
        Assert.That(often, Is.AtMost(40 * 50 / 0.4));
        long onDemand = Nulls(new() { Policy = NullPolicy.OnDemand }, "gap.mean=400");
        Assert.That(onDemand, Is.LessThan(Nulls(EveryAdvance, "gap.mean=400")));
    }

    [Test]
    public void No_policy_changes_the_answer([Values(0, 1, 2)] int policy, [Values(1, 2, 3, 8)] int ranks)
    {
        var protocol = new LpChannelProtocol { Policy = (NullPolicy)policy, Period = policy == 1 ? 5 : 0 };
        var setup = new Setup(protocol, ranks, DelaySeed: ranks);
        string madeUp = $"model = 'random'\nseed = {ranks}\nend = 200\ntick = 1";
        string routers = Repository.Example("routers").Replace("end = 20", "end = 1.1", StringComparison.Ordinal);
        foreach (string scenario in (string[])[madeUp, routers])
            Assert.That(Runs.Run(scenario, setup).Answer(), Is.EqualTo(Runs.Run(scenario, new()).Answer()));
    }

    [Test]
    public void A_line_without_lookahead_is_refused_by_name() => Assert.That(
        () => Runs.Run(Repository.Example("jackson"), new(EveryAdvance)),
        Throws.Exception.With.Message.Contains("the link from the arrivals at web to station web has no lookahead"));

    static LpChannelProtocol Every(long ticks) => new() { Policy = NullPolicy.Frequency, Period = ticks };

    static RunResult Run(LpChannelProtocol protocol, int ranks, params string[] keys) =>
        Runs.Run(Repository.Example("lines"), new(protocol, ranks), keys);
}
