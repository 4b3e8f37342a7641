using Pdes.Hosting;

namespace Pdes.Cluster.Tests;

/// <summary>Several calls of one program under a launcher.</summary>
public sealed class LibraryTests(string mpi) : UnderMpi(mpi)
{
    const int Ranks = 3;
    const string RingToml = "model = 'faulty'\nfault = 'none'\nend = 100\ntick = 1";

    static readonly Simulator Simulator = new Simulator().AddModels(Runs.Models);
    static readonly string Digest = Simulator.Simulate(CallScript.Ring).Digest;

    [Test]
    [Category("Slow")]
    public void All_ranks_get_the_same_from_any_mix_of_calls()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("ring.toml", RingToml);
        (string Step, string Outcome)[] script =
        [
            ("simulate:Auto", Digest),
            ($"run:{file}", "code 0"),
            ("fault:event", "SimulationFailedException LP 5"),
            ("fault:output", "SimulationFailedException Rank 0 failed"),
            ("fault:set-up", "SimulationFailedException Rank 2 failed"),
            ("simulate:TimeWarp", Digest),
            ("lone-fault", "SimulationFailedException Rank 1 failed"),
            ("bad-key", "SimulationInputException"),
            ("unlike", "SimulationInputException Rank 1 asks for another"),
            ("cancel:2", "OperationCanceledException"),
            ($"run:{file}:--set:fault=event", "code 1"),
            ("run:--unknown", "code 2"),
            ("pool", Digest),
            ($"run:{file}", "code 0"),
            ("simulate:Sequential", Digest),
        ];
        Exit exit = Calls([.. script.Select(line => line.Step)]);
        Assert.That(exit.Code, Is.Zero, exit.Error);
        foreach ((int index, (string step, string outcome)) in script.Index())
        {
            string[] outcomes = Outcomes(exit, index);
            Assert.That(outcomes, Has.Length.EqualTo(Ranks).And.All.EqualTo(outcomes[0]), step);
            Assert.That(outcomes[0], Does.StartWith(outcome), step);
        }
    }

    [Test]
    [Category("Slow")]
    public void Studies_give_every_rank_the_answer_of_threads()
    {
        // By Erlang's formula, 4 servers give a mean wait of 0.53 and 5 give 0.13.
        string onThreads = CallScript.Studies();
        Assert.That(onThreads, Does.StartWith("size 5 cost 10 The second design is better"));
        Assert.That(Outcomes(Calls("studies"), 0), Has.Length.EqualTo(Ranks).And.All.EqualTo(onThreads));
    }

    [Test]
    [Category("Slow")]
    public void Each_kind_of_engine_gives_the_answer_of_threads()
    {
        (string Scenario, ProtocolKind Protocol)[] runs =
        [
            ("phold", ProtocolKind.TimeWarp), ("phold", ProtocolKind.NullMessage), ("cqn", ProtocolKind.Lookback),
            ("trace", ProtocolKind.Relaxation), ("closed", ProtocolKind.Replications),
        ];
        Exit exit = Calls([.. runs.Select(run => $"simulate:{run.Protocol}:{FileOf(run.Scenario)}")]);
        foreach ((int index, (string scenario, ProtocolKind protocol)) in runs.Index())
        {
            string digest = Simulator.Simulate(FileOf(scenario), new() { Protocol = protocol }).Digest;
            Assert.That(Outcomes(exit, index), Is.EqualTo(Enumerable.Repeat(digest, Ranks)), scenario);
        }

        static string FileOf(string name) =>
            Path.Combine(Repository.Root, $"tests/Pdes.Release.Tests/d7ef5c9/scenarios/{name}.toml");
    }

    [Test]
    public void A_rank_that_has_ended_is_named_and_its_code_kept()
    {
        Exit exit = Calls("simulate:Auto", "exit:0:5", "simulate:Auto", "run:phold");
        Assert.That(exit.Code, Is.EqualTo(5));
        Assert.That(Outcomes(exit, 2), Has.Length.EqualTo(Ranks - 1).And.All.Contain("Rank 0 has ended"));
        Assert.That(Outcomes(exit, 3), Has.Length.EqualTo(Ranks - 1).And.All.EqualTo("code 1"));
    }

    [Test]
    [Category("Wide")]
    public void A_rank_that_dies_ends_all([Values("throw:1", "quit:1")] string step) =>
        Assert.That(Calls("simulate:Auto", step, "simulate:Auto").Code, Is.Not.Zero);

    static string[] Outcomes(Exit exit, int step) =>
        [.. exit.Output.Split($"step {step} ").Skip(1).Select(rest => rest.Split('\n')[0].TrimEnd())];

    Exit Calls(params string[] steps) =>
        Child.Run(Mpiexec(Ranks, [Programs.WithTestModels, CallScript.Command, .. steps]));
}
