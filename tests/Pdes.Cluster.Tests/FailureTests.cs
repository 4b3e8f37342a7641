namespace Pdes.Cluster.Tests;

/// <summary>Whatever goes wrong on one rank, all end, with one message and the right exit code.</summary>
public sealed class FailureTests(string mpi) : UnderMpi(mpi)
{
    [TestCase("set-up", "set-up broke")]
    [TestCase("event", "LP 5 at time 50: InvalidOperationException: event broke")]
    [TestCase("output", "output broke")]
    [Category("Wide")]
    public void A_failure_on_one_rank_ends_all_with_one_message(string fault, string message)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", $"model = 'faulty'\nfault = '{fault}'\nend = 100\ntick = 1");
        string[] command = [Programs.WithTestModels, "run", scenario, "--protocol", "window"];
        foreach (Exit exit in (Exit[])[Child.Run(Mpiexec(3, command)), Child.Run([.. command, "--threads", "3"])])
        {
            Assert.That((exit.Code, exit.Output), Is.EqualTo((1, "")));
            Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains(message));
        }
    }

    [Test]
    public void A_wrong_scenario_exits_2_and_names_the_file_line_and_key()
    {
        using var scratch = new Scratch();
        string wrong = Repository.Example("atm-8").Replace("buffer = 160", "buffer = -1", StringComparison.Ordinal);
        string file = scratch.Write("wrong.toml", wrong);
        Exit exit = OnMpi(3, "run", file);
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains($"{file}:6: buffer: must be"));
    }

    [Test]
    public void A_wrong_option_is_reported_once()
    {
        Exit exit = OnMpi(3, "run", "atm-8", "--protocol", "guess");
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((2, 1)));
    }

    [Test]
    public void A_library_that_does_not_match_the_launcher_is_refused([Values] bool exists)
    {
        string library = !exists ? "nothing.so" : IsMpich ? "libmpi.so.40" : "libmpich.so.12";
        Exit exit = Child.Run(Mpiexec(3, Programs.Product), ("PDES_MPI_LIBRARY", library));
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("PDES_MPI_LIBRARY names"));
    }

    [Test]
    public void UCX_installs_no_memory_hooks_beside_the_runtimes_threads()
    {
        Exit exit = Child.Run(Mpiexec(1, Programs.Product, "doctor"), ("UCX_MEM_LOG_LEVEL", "debug"));
        Assert.That(exit.Code, Is.Zero);
        Assert.That(exit.Output + exit.Error, Does.Not.Contain("installing"));
    }

    [Test]
    public void Ranks_of_another_build_are_refused()
    {
        string[] command = Mpiexec(2, Programs.Product, "doctor", ":", "-n", "1", Programs.WithTestModels, "doctor");
        Exit exit = Child.Run(command);
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("Rank 2 runs another version"));
    }

    [Test]
    public void The_doctor_names_the_launcher_and_library_and_measures_the_latency()
    {
        string launcher = IsMpich ? "MPICH's mpiexec" : "Open MPI's mpiexec";
        string library = IsMpich ? "MPICH Version" : "Open MPI v";
        string output = OnMpi(2, "doctor").Output;
        Assert.That(output, Does.Contain(launcher).And.Contain(library).And.Match(@"all-reduce\W+[\d.]+ us"));
    }

    [Test]
    [Category("Slow")]
    public void With_one_slow_rank_all_stop_at_one_model_time_when_the_wall_budget_ends()
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", "model = 'faulty'\nfault = 'slow'\nend = 1e9\ntick = 1");
        string[] run = [Programs.WithTestModels, "run", scenario, "--json", "--protocol"];
        Exit exit = Child.Run(Mpiexec(3, [.. run, "time-warp", .. Programs.OneStep]));
        Assert.That(exit.Code, Is.EqualTo(3));
        string end = $"end={exit.Json["time_reached"]}";
        Exit shorter = Child.Run([.. run, "sequential", "--set", "fault=none", "--set", end]);
        Assert.That(exit.Answer, Is.EqualTo(shorter.Answer));
    }

    [Test]
    [Category("Slow")]
    public void A_rank_that_falls_silent_ends_the_run_after_the_time_out()
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, out int[] ranks, "--link-timeout", "2");
        Child.Signal(ranks[^1], "STOP");
        Exit exit = run.Wait();
        Assert.That(exit.Code, Is.Not.Zero);
        Assert.That(exit.Error, Does.Match(@"heard nothing from rank \d for 2 s"));
    }

    [Test]
    [Category("Slow")]
    public void A_pause_of_all_ranks_that_outlasts_the_time_out_does_not_end_the_run()
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, out int[] ranks, "--link-timeout", "3");
        foreach (int rank in ranks) Child.Signal(rank, "STOP");

        // The pause is what is tested, and a longer one would pass too.
        Thread.Sleep(3500);

        // A scheduler does not wake them all at one instant.
        foreach (int rank in ranks)
        {
            Child.Signal(rank, "CONT");
            Thread.Sleep(100);
        }

        Child.Signal(ranks[0], "TERM");
        Exit exit = run.Wait();
        Assert.That((exit.Code, string.Concat(exit.ErrorLines)), Is.EqualTo((3, "")));
    }

    [Test]
    [Category("Wide")]
    public void A_signal_to_the_launcher_leaves_a_stopped_result_and_no_rank(
        [Values("INT", "TERM", "USR1")] string signal)
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, out int[] ranks);
        Child.Signal(run.Id, signal);
        run.Wait();
        Assert.That(File.ReadAllText(scratch["result.json"]), Does.Contain("\"status\": \"stopped\""));
        Assert.That(Directory.GetFiles(scratch.Folder, "*.partial"), Is.Empty);
        Child.WaitUntil(() => !ranks.Any(Child.IsRunning));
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
    [Category("Wide")]
    public void A_signal_to_one_rank_stops_all_at_one_model_time([Values("INT", "TERM")] string signal)
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, out int[] ranks);
        Child.Signal(ranks[^1], signal);
        Exit exit = run.Wait();
        Assert.That((exit.Code, $"{exit.Json["status"]}"), Is.EqualTo((3, "stopped")));
        Exit shorter = Programs.Alone("run", "phold-small", "--json", "--set", $"end={exit.Json["time_reached"]}");
        Assert.That(exit.Answer, Is.EqualTo(shorter.Answer));
    }

    Child StartEndlessRun(Scratch scratch, out int[] ranks, params string[] options)
    {
        string[] endless = [Programs.Product, "run", "phold-small", "--protocol", "window", "--set", "end=1e9"];
        string[] saving = ["--out", scratch.Folder, "--checkpoint", scratch["saved"], "--checkpoint-every", "0.1"];
        var run = new Child(Mpiexec(3, [.. endless, "--json", .. saving, .. options]));

        // A checkpoint shows that every rank is past its set-up and has run events.
        run.WaitForText(scratch["logs/rank-0.log"], "Took a checkpoint");
        ranks = run.Leaves();
        return run;
    }
}
