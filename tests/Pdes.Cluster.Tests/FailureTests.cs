namespace Pdes.Cluster.Tests;

/// <summary>Whatever goes wrong on one rank, all end, with one message and the right exit code.</summary>
public sealed class FailureTests
{
    [TestCase("set-up", "set-up broke")]
    [TestCase("event", "LP 5 at time 50: InvalidOperationException: event broke")]
    [TestCase("output", "output broke")]
    public void A_failure_on_one_rank_ends_all_with_one_message(string fault, string message)
    {
        using var scratch = new Scratch();
        string[] command = [Programs.WithTestModels, "run", scratch.Write("s.toml", $"model = 'faulty'\nfault = '{fault}'\nend = 100\ntick = 1"), "--protocol", "window"];
        foreach (Exit exit in (Exit[])[Child.Run(Programs.Mpiexec(3, command)), Child.Run([.. command, "--threads", "3"])])
        {
            Assert.That((exit.Code, exit.Output), Is.EqualTo((1, "")));
            Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains(message));
        }
    }

    [Test]
    public void A_wrong_scenario_exits_2_and_names_the_file_line_and_key()
    {
        using var scratch = new Scratch();
        string file = scratch.Write("wrong.toml", Repository.Example("atm-8").Replace("buffer = 160", "buffer = -1", StringComparison.Ordinal));
        Exit exit = Programs.OnMpi(3, "run", file);
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains($"{file}:6: buffer: must be"));
    }

    [Test]
    public void A_wrong_option_is_reported_once()
    {
        Exit exit = Programs.OnMpi(3, "run", "atm-8", "--protocol", "guess");
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((2, 1)));
    }

    [TestCase("SLURM_STEP_NUM_TASKS", "srun --mpi=pmi2")]
    [TestCase("OMPI_COMM_WORLD_SIZE", "mpiexec.mpich")]
    [TestCase("PMI_SIZE", "MPI sees a world of 1")]
    public void A_launcher_that_does_not_match_the_library_is_refused(string taskCountVariable, string remedy)
    {
        Exit exit = Child.Run([Programs.Product], (taskCountVariable, "4"));
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains(remedy));
    }

    [Test]
    public void A_killed_rank_ends_the_run()
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, out int[] ranks);
        Child.Signal(ranks[^1], "KILL");
        Assert.That(run.Wait().Code, Is.Not.Zero);
        Assert.That(File.Exists(scratch["result.json"]), Is.False);
    }

    [Test]
    public void A_signal_to_one_rank_stops_all_at_one_model_time([Values("INT", "TERM")] string signal)
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, out int[] ranks);
        Child.Signal(ranks[^1], signal);
        Exit exit = run.Wait();
        Assert.That((exit.Code, $"{exit.Json["status"]}"), Is.EqualTo((3, "stopped")));
        Assert.That(exit.Answer, Is.EqualTo(Programs.Alone("run", "phold-small", "--json", "--set", $"end={exit.Json["time_reached"]}").Answer));
    }

    static Child StartEndlessRun(Scratch scratch, out int[] ranks)
    {
        var run = new Child(Programs.Mpiexec(3, Programs.Product, "run", "phold-small", "--set", "end=1e9", "--json", "--out", scratch.Folder));
        Child.WaitUntil(() => File.Exists(scratch["logs/rank-0.log"]) && File.ReadAllText(scratch["logs/rank-0.log"]).Contains("At time", StringComparison.Ordinal));
        ranks = run.Leaves();
        return run;
    }
}
