using Pdes.Contract;
using Pdes.Partitioning;
using Pdes.Running;
using Pdes.Testing.Models;
using Pdes.Transport;

namespace Pdes.Core.Tests;

/// <summary>A run whose partition, protocol and ranks change gives the answer of one that keeps them.</summary>
[NonParallelizable]
public sealed class MovingTests
{
    [Test]
    [Category("Wide")]
    public void Random_models_keep_their_answer_under_forced_moves([Range(1, 24)] int seed)
    {
        string[] keys = ["end=300", "tick=1", $"seed={seed}", $"zero_lookahead={(seed % 3 == 0 ? "true" : "false")}"];
        long moved = AssertSameAnswer("model = 'random'", keys, seed, sampleEvery: 20);
        if (seed % 3 != 0) Assert.That(moved, Is.Positive);
    }

    [TestCase("cqn", 2e9, "end=30", "warmup=5", "capacity=4", "arrivals=3")]
    [TestCase("cqn", 2e9, "end=30", "warmup=0", "service={dist='uniform',min=0.1,max=2}")]
    [TestCase("jackson", 2e9, "end=300", "warmup=9", "stations.db.discipline=ps", "stations.web.patience=2")]
    [TestCase("routers", 1e8, "end=1", "warmup=0.1")]
    [Category("Wide")]
    public void Built_in_models_keep_theirs(string example, double sampleEvery, params string[] keys)
    {
        long moved = AssertSameAnswer(Repository.Example(example), [.. keys, "tick=1e-9"], seed: 1, (long)sampleEvery);
        Assert.That(moved, Is.Positive);
    }

    [Test]
    [Category("Wide")]
    public void Checkpoints_of_a_run_that_keeps_changing_resume([Range(1, 16)] int seed)
    {
        string[] keys = ["tick=1", $"seed={seed}", $"zero_lookahead={(seed % 4 == 0 ? "true" : "false")}"];
        var store = new MemoryStore { IsDue = seed % 2 == 0 };
        List<Stint> stints = [];
        RunResult? result = null;
        for (int leg = 1; leg <= 3; leg++)
        {
            int arrangersSeed = 10 * seed + leg;
            var options = new RunOptions(Protocol.TimeWarp)
            {
                SampleEvery = 10,
                Arranger = () => new RestlessArranger(arrangersSeed, leastGap: 5),
            };
            string end = $"end={100 * leg}";
            var hosts = HostMap.InBlocks(ranks: 2 + (seed + leg) % 5, ranksPerHost: 2 + seed % 3);
            result = store.Run(() => Runs.Load("model = 'random'", null, [.. keys, end]).Model, options, hosts);
            stints.AddRange(result.Stints);
        }

        Assert.That(result!.Answer(), Is.EqualTo(Runs.Run("model = 'random'", new(), [.. keys, "end=300"]).Answer()));
        Assert.That(stints.DistinctBy(stint => stint.Arrangement.Protocol).Count(), Is.AtLeast(2));
        Assert.That(stints.DistinctBy(stint => stint.Arrangement.Ranks).Count(), Is.AtLeast(2));
    }

    [Test]
    public void A_fault_is_the_same_however_the_run_has_changed([Range(1, 6)] int seed)
    {
        static Scripted Create(ScenarioKeys _) => new()
        {
            Count = 12,
            Start = (ref sim, _) => sim.Send(sim.Self, 1, 0),
            Handle = (_, ref _, ref sim, _) =>
            {
                if (sim.Now > 150 && sim.Random.Next(20) == 0) throw new InvalidOperationException("broken");
                sim.Send(sim.Random.Next(12), 1 + sim.Random.Next(3), 0);
            },
        };
        string FaultUnder(Setup setup) =>
            Assert.Throws<AgreedFailureException>(() => Runs.Run(Create, 300, setup))!.Message;
        var options = new RunOptions { SampleEvery = 10, Arranger = () => new RestlessArranger(seed, leastGap: 5) };
        Assert.That(FaultUnder(new(Protocol.Window, 4) { More = options }), Is.EqualTo(FaultUnder(new())));
    }

    [Test]
    public void Work_that_falls_to_one_rank_is_shared_unless_the_user_forbids_it()
    {
        const string Scenario = "model = 'uneven'\nlps = 4000\nbusy = 1000\nwork = 100";
        (RunResult moving, string end) = RunUntilShared(Scenario, Protocol.Window);
        RunResult fixedly = Runs.Run(Scenario, new(Protocol.Window, 2) { More = new() { Rebalances = false } }, end);
        Assert.That(moving.Answer(), Is.EqualTo(fixedly.Answer()));
        Assert.That((fixedly.Figures[Figure.Moves], fixedly.Ranks[1].Figures[Figure.Events]), Is.EqualTo((0, 0)));
        Assert.That(moving.Figures[Figure.Events], Is.EqualTo(fixedly.Figures[Figure.Events]));
    }

    [Test]
    public void Stripes_give_each_rank_its_share_of_any_busy_part([Values(0, 12_345, 90_000)] int first)
    {
        const int Busy = 10_000;
        double[] speeds = [1, 2, 1];
        Partition stripes = Stripes.For(processCount: 100_000, Busy, speeds)!;
        foreach ((int rank, double speed) in speeds.Index())
            Assert.That(stripes.LocalsOf(rank, new(first, Busy)).Count, Is.EqualTo(Busy * speed / 4).Within(8).Percent);
    }

    [Test]
    public void Auto_spreads_a_model_that_grows_from_one_LP()
    {
        if (Environment.ProcessorCount < 2) Assert.Ignore("Skipped: auto takes one rank for one core.");
        const string Scenario = "model = 'uneven'\ngrowth = true\nlps = 4000\nwork = 100";
        (RunResult result, string end) = RunUntilShared(Scenario, Protocol.Auto);
        Assert.That(result.Answer(), Is.EqualTo(Runs.Run(Scenario, new(), end).Answer()));
    }

    [Test]
    public void Auto_deals_out_at_once_a_large_model_whose_whole_run_has_few_windows()
    {
        if (Environment.ProcessorCount < 2) Assert.Ignore("Skipped: auto takes one rank for one core.");

        // Only the first thousand LPs ever wake.
        static Scripted Create(ScenarioKeys _) => new()
        {
            Count = 50_000,
            Start = (ref sim, _) => sim.Send(sim.Self, sim.Self == 0 ? 1 : long.MaxValue, 0),
            Handle = (_, ref _, ref sim, _) =>
            {
                for (int child = 0; child < 2; child++) sim.Send(sim.Random.Next(1000), 1, 0);
            },
        };
        RunResult result = Runs.Run(Create, end: 17, new(Protocol.Auto, 2));
        Assert.That((result.Protocol, result.Figures[Figure.Moves]), Is.EqualTo((Protocol.NullMessage, 0)));
        Assert.That(result.Ranks[1].Figures[Figure.Events], Is.EqualTo(1 << 15).Within(10).Percent);
    }

    [Test]
    public void Auto_leaves_on_one_rank_a_model_that_stays_sparse()
    {
        RunResult result = Runs.Run("model = 'uneven'\nend = 1e5\nbusy = 4", new(Protocol.Auto, 2));
        Assert.That((result.Figures[Figure.Moves], result.Figures[Figure.RemoteEvents]), Is.EqualTo((0, 0)));
    }

    /// <summary>When LPs move follows the wall clock, so the run is made longer until rank 1 has had a share.</summary>
    static (RunResult Result, string End) RunUntilShared(string scenario, Protocol? protocol)
    {
        foreach (string end in (string[])["end=300", "end=1000", "end=3000"])
        {
            RunResult result = Runs.Run(scenario, new(protocol, 2), end);
            if (result.Ranks[1].Figures[Figure.Events] > result.Figures[Figure.Events] / 10) return (result, end);
        }

        throw new AssertionException("The work stayed on rank 0.");
    }

    /// <summary>Under every exact protocol. Returns the LPs moved in all.</summary>
    /// <param name="sampleEvery">In ticks. Each sample ends a step, and so allows a move.</param>
    static long AssertSameAnswer(string scenario, string[] keys, int seed, long sampleEvery)
    {
        string expected = Runs.Run(scenario, new(), keys).Answer();
        IArranger NewArranger() => new RestlessArranger(seed, leastGap: sampleEvery / 4);
        var options = new RunOptions { SampleEvery = sampleEvery, Arranger = NewArranger };
        long moved = 0;
        foreach (Protocol protocol in new Applicability(Runs.Load(scenario, null, keys).Model).ExactProtocols)
        {
            int ranks = ((int[])[2, 3, 4, 5, 9])[seed % 5];
            var setup = new Setup(protocol, ranks, DelaySeed: seed) { More = options };
            RunResult result = Runs.Run(scenario, setup, keys);
            Assert.That(result.Answer(), Is.EqualTo(expected), $"{protocol}");
            moved += result.Figures[Figure.Moves];
        }

        return moved;
    }
}
