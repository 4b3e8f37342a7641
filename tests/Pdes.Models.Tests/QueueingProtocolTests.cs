using Pdes.Contract;
using Pdes.Engines.TimeWarp;
using Pdes.Partitioning;
using Pdes.Running;

namespace Pdes.Models.Tests;

[NonParallelizable]
public sealed class QueueingProtocolTests
{
    static readonly string Cqn = Repository.Example("cqn");

    [Test]
    public void All_eight_protocols_agree_on_a_CQN(
        [ValueSource(typeof(CqnCases), nameof(CqnCases.Keys))] string keys, [Values(1, 2, 3, 8)] int ranks)
    {
        string[] overrides = ["end=40", "warmup=5", .. keys.Split(';')];
        string reference = Runs.Run(Cqn, new(), overrides).Answer();
        Protocol[] protocols = [.. new Applicability(Runs.Load(Cqn).Model).ExactProtocols];
        Assert.That(protocols, Has.Length.EqualTo(8));
        foreach (Protocol protocol in protocols)
        {
            RunResult result = Runs.Run(Cqn, new(protocol, ranks, DelaySeed: ranks), overrides);
            Assert.That(result.Answer(), Is.EqualTo(reference), $"{protocol}");
        }
    }

    /// <summary>A job is sent on as soon as it is safe, so only one with a short stay can come late.</summary>
    [Test]
    public void Lookback_takes_stragglers_with_no_rollback_and_one_event_a_visit(
        [Values("lookback", "lookback-eit", "hybrid-lookback")] string name,
        [Values("lazy", "eager")] string evaluation)
    {
        string[] keys =
        [
            "end=100", "warmup=0", "switches=16", "servers_per_tandem=2", "packets_per_server=1", "capacity=2",
            "arrivals={dist='exponential',mean=3}", $"evaluation={evaluation}",
        ];
        RunResult reference = Runs.Run(Cqn, new(), keys);
        RunResult result = Runs.Run(Cqn, new(Protocols.Named(name), 3, DelaySeed: 1), keys);
        Assert.That(result.Answer(), Is.EqualTo(reference.Answer()));
        Assert.That(result.Figures[Figure.Stragglers], Is.Positive);
        Assert.That(result.Figures[Figure.Rollbacks], Is.Zero);
        Assert.That(result.Figures[Figure.Events], Is.EqualTo(reference.Figures[Figure.Events]));
    }

    [Test]
    [Category("Wide")]
    public void Random_networks_agree_under_every_protocol([Range(1, 30)] int seed)
    {
        var random = new Random(seed);
        string scenario = RandomNetwork(random, seed);
        RunResult reference = Runs.Run(scenario, new());
        foreach (Protocol protocol in new Applicability(Runs.Load(scenario).Model).ExactProtocols)
        {
            var setup = new Setup(protocol, random.Next(2, 5), (PartitionKind)random.Next(3), DelaySeed: seed);
            Assert.That(Runs.Run(scenario, setup).Answer(), Is.EqualTo(reference.Answer()), $"{setup}");
        }
    }

    /// <summary>Stations date their sums back and count in histograms, which a rollback must then subtract.</summary>
    [Test]
    public void Random_networks_agree_when_time_warp_runs_events_again([Range(1, 15)] int seed)
    {
        string scenario = RandomNetwork(new(seed), seed);
        var protocol = new TimeWarpProtocol { MostWasteToRerun = double.MaxValue };
        var setup = new Setup(protocol, 2 + seed % 2, (PartitionKind)(seed % 3), DelaySeed: seed);
        Assert.That(Runs.Run(scenario, setup).Answer(), Is.EqualTo(Runs.Run(scenario, new()).Answer()));
    }

    [Test]
    public void A_protocol_that_cannot_apply_names_a_station_and_those_that_can() => Assert.That(
        () => Runs.Run(Repository.Example("central-server"), new(Protocol.Lookback), "stations.discipline=ps"),
        Throws.Exception.With.Message.Contains(
            "station cpu has none. This model runs under "
            + "sequential, null-message, window, time-warp, recurrent-state"));

    [Test]
    public void The_graph_partition_keeps_tandems_whole_and_is_the_default()
    {
        RunResult result = Runs.Run(Cqn, new(Protocol.Window, 4), "end=2", "warmup=0", "switches=64");
        var expected = new PartitionQuality(
            PartitionKind.Graph, 64 * 48, result.Partition!.CutShare, result.Partition.Imbalance, 1);
        Assert.That(result.Partition, Is.EqualTo(expected));
        Assert.That((result.Partition.CutShare, result.Partition.Imbalance), Is.EqualTo((0.75 / 8, 1.0)).Within(1e-9));
    }

    [Test]
    public void The_graph_partition_cuts_the_long_links_of_a_ring_and_keeps_pins()
    {
        string ring = "model = 'queueing'\nend = 10\n" + string.Concat(Enumerable.Range(0, 40).Select(n =>
            $"[[stations]]\nname = 's{n}'\njobs = 1\nservice = 1\ndelay = {(n % 20 == 7 ? 50 : 0)}\n"
            + $"routes = {{ s{(n + 1) % 40} = 1 }}\n"));
        RunResult free = Runs.Run(ring, new(Protocol.Window, 2));
        Assert.That((free.Partition!.CutLinks, free.Partition.LeastLookahead), Is.EqualTo((2, 51_000_000 / 10)));
        foreach (PartitionKind kind in Enum.GetValues<PartitionKind>())
        {
            RunResult pinned = Runs.Run(ring, new(Protocol.Window, 2, kind), "stations.rank=1");
            Assert.That(pinned.Ranks[1].Figures[Figure.Lps], Is.EqualTo(40));
        }
    }

    static string RandomNetwork(Random random, int seed)
    {
        int count = random.Next(2, 14);
        bool hasClasses = seed % 3 == 0;
        string text = $"model = 'queueing'\nseed = {seed}\nend = 150\nwarmup = 10\nlength = {Law()}\n"
            + $"evaluation = '{(seed % 2 == 0 ? "lazy" : "eager")}'\n";
        if (hasClasses) text += $"classes = [{{ name = 'a' }}, {{ name = 'b', priority = {seed % 2} }}]\n";
        for (int n = 0; n < count; n++)
        {
            string[] features =
            [
                "servers = 3", "servers = 'unlimited'", "discipline = 'ps'", "discipline = 'lcfs'", "preemptive = true",
                "baulk = [0, 0.3]", $"patience = {Law()}",
            ];
            int next = random.Next(count);
            text += $"[[stations]]\nname = 's{n}'\njobs = {random.Next(4)}\n"
                + $"service = {(random.Next(8) == 0 ? "'length'" : Law())}\n"
                + $"routes = {{ s{next} = 0.5, s{(next + 1) % count} = 0.45 }}\n";
            text += Maybe(3, features[random.Next(features.Length)])
                + Maybe(3, $"capacity = {random.Next(1, 5)}")
                + Maybe(2, $"delay = {Law()}");
            text += Maybe(2, $"arrivals = {Law()}\nbatch = [1, 2]")
                + (hasClasses ? Maybe(2, "classes.b = { jobs = 2, arrivals = 7 }") : "");
        }

        return text;

        string Maybe(int odds, string line) => random.Next(odds) == 0 ? line + "\n" : "";

        string Law() => random.Next(3) switch
        {
            0 => $"{random.Next(1, 4)}",
            1 => "{ dist = 'empirical', values = [0, 1, 2] }",
            _ => "{ dist = 'exponential', mean = 1 }",
        };
    }
}
