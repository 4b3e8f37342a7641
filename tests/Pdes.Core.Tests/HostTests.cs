using Pdes.Contract;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>Threads that stand for the ranks of several hosts.</summary>
[NonParallelizable]
public sealed class HostTests
{
    // Even hosts, uneven ones, ranks dealt out in turn, and a host with one rank.
    static readonly int[][] Layouts =
        [[0, 0, 1, 1], [0, 0, 0, 1, 1, 2, 2], [0, 1, 2, 0, 1, 2], [0, 1, 1, 1, 1], [0, 0, 0, 1, 1, 1, 2, 2, 2, 3]];

    [Test]
    public void Eight_hosts_of_eight_send_a_sixth_of_the_messages_that_their_ranks_would(
        [Values("window", "null-message", "time-warp")] string name)
    {
        const int Ranks = 64;
        string[] keys = ["lps=4096", "events_per_lp=8", "end=1"];
        string phold = Repository.Example("phold-small");
        var setup = new Setup(Protocols.Named(name), Ranks) { More = new() { Rebalances = false } };
        RunResult apart = Runs.Run(phold, setup, keys);
        int[] hosts = [.. Enumerable.Range(0, Ranks).Select(rank => rank / 8)];
        RunResult gathered = Runs.Run(phold, setup with { Hosts = hosts }, keys);

        // Every rank sends to all others alike, and 56 of its 63 others are on another host.
        double ungathered = apart.Figures[Figure.Messages] * 56.0 / 63;
        Assert.That(gathered.Answer(), Is.EqualTo(Runs.Run(phold, new(), keys).Answer()));
        Assert.That(apart.Figures[Figure.HostMessages], Is.Zero);
        Assert.That(gathered.Figures[Figure.HostMessages], Is.InRange(1, ungathered / 6));
    }

    [Test]
    public void In_a_window_each_host_sends_each_other_at_most_one_message()
    {
        var setup = new Setup(Protocol.Window, 12) { Hosts = [0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2] };
        Figures figures = Runs.Run(Repository.Example("phold-small"), setup, "end=3", "events_per_lp=2").Figures;
        long windows = figures[Engines.Conservative.WindowEngine.Windows];
        Assert.That(figures[Figure.HostMessages], Is.InRange(windows, 3 * 2 * windows));
    }

    [TestCase("window", "0.1")]
    [TestCase("null-message", "0.1")]
    [TestCase("time-warp", "0")]
    public void Heavy_traffic_between_two_hosts_is_shared_among_their_ranks(string name, string lookahead)
    {
        string[] keys = ["lps=4096", "remote=1", $"lookahead={lookahead}", "end=3"];
        string phold = Repository.Example("phold-small");
        var setup = new Setup(Protocols.Named(name), 8, DelaySeed: 1) { Hosts = [0, 0, 0, 0, 1, 1, 1, 1] };
        RunResult result = Runs.Run(phold, setup, keys);
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(phold, new(), keys).Answer()));
        Assert.That(result.Ranks.Count(rank => rank.Figures[Figure.HostMessages] > 0), Is.GreaterThan(2));
    }

    [Test]
    public void A_ring_of_ranks_sends_straight_to_the_next_host()
    {
        string[] keys = ["topology=ring", "max_hops=1000", "warmup=0", "subnets=32", "end=0.2"];
        var setup = new Setup(Protocol.Window, 8) { More = new() { Rebalances = false } };
        string routers = Repository.Example("routers");
        long alone = Runs.Run(routers, setup, keys).Figures[Figure.Messages];
        Figures hosted = Runs.Run(routers, setup with { Hosts = [0, 0, 1, 1, 2, 2, 3, 3] }, keys).Figures;
        Assert.That(hosted[Figure.Messages], Is.EqualTo(alone).Within(5).Percent);
        Assert.That(hosted[Figure.HostMessages], Is.EqualTo(alone / 2).Within(5).Percent);
    }

    [Test]
    [Category("Wide")]
    public void Random_models_give_the_sequential_answer_on_any_hosts([Range(1, 20)] int seed)
    {
        string[] keys = ["end=100", "tick=1", $"seed={seed}", $"zero_lookahead={(seed % 3 == 0 ? "true" : "false")}"];
        string expected = Runs.Run("model = 'random'", new(), keys).Answer();
        int[] hosts = Layouts[seed % Layouts.Length];
        foreach (Protocol protocol in Runs.ParallelLpProtocols)
        {
            var setup = new Setup(protocol, hosts.Length, PartitionKind.RoundRobin, seed) { Hosts = hosts };
            Assert.That(Runs.Run("model = 'random'", setup, keys).Answer(), Is.EqualTo(expected), $"{protocol}");
        }
    }

    [Test]
    public void Every_exact_protocol_passes_parcels_through_the_gates()
    {
        string[] keys = ["end=8", "warmup=0"];
        string cqn = Repository.Example("cqn");
        string expected = Runs.Run(cqn, new(), keys).Answer();
        foreach (Protocol protocol in new Applicability(Runs.Load(cqn, null, keys).Model).ExactProtocols)
        {
            var setup = new Setup(protocol, 6, DelaySeed: 1) { Hosts = [0, 0, 0, 1, 1, 1] };
            Assert.That(Runs.Run(cqn, setup, keys).Answer(), Is.EqualTo(expected), $"{protocol}");
        }
    }

    [Test]
    public void A_fault_on_one_host_ends_all_with_the_sequential_message(
        [Values("window", "null-message", "time-warp")] string name)
    {
        static Scripted Create(ScenarioKeys _) => new()
        {
            Count = 24,
            Start = (ref sim, _) => sim.Send(sim.Self, 1, 0),
            Handle = (_, ref _, ref sim, _) =>
            {
                if (sim.Now > 20 && sim.Self == 17) throw new InvalidOperationException("broken");
                sim.Send(sim.Random.Next(24), 1 + sim.Random.Next(3), 0);
            },
        };
        string FaultUnder(Setup setup) =>
            Assert.Throws<AgreedFailureException>(() => Runs.Run(Create, 100, setup))!.Message;
        var hosted = new Setup(Protocols.Named(name), 6, DelaySeed: 1) { Hosts = [0, 0, 1, 1, 2, 2] };
        Assert.That(FaultUnder(hosted), Is.EqualTo(FaultUnder(new())));
    }
}
