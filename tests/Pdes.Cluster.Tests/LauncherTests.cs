using System.Diagnostics;

namespace Pdes.Cluster.Tests;

/// <summary>What run-cluster.sh makes of launchers that are broken, newer or impatient.</summary>
public sealed class LauncherTests
{
    static readonly string Script = Path.Combine(Repository.Root, "run-cluster.sh");
    static readonly string[] Short = ["run", "atm-no-room", "--json"];

    [OneTimeSetUp]
    public void BuildFirst() => Assert.That(Programs.Product, Does.Exist);

    [Test]
    [Category("Wide")]
    public void An_MPICH_that_starts_worlds_of_one_is_passed_over_with_the_reason([Values] bool hasOpenMpi)
    {
        using var mocks = new Mocks();
        mocks.Add("mpiexec.mpich", """
            [[ $1 != --version ]] || exec /usr/bin/mpiexec.mpich --version
            exec /usr/bin/mpiexec.mpich "$1" "$2" env -u PMI_FD -u PMI_PORT "${@:3}"
            """);
        mocks.Add("mpiexec", "exit 1");
        if (!hasOpenMpi) mocks.Add("mpiexec.openmpi", "exit 1");
        Exit exit = Child.Run([Script, "-n", "2", .. Short], mocks.OnPath);
        Assert.That($"{exit.Json["transport"]} {exit.Json["ranks"]}", Is.EqualTo(hasOpenMpi ? "mpi 2" : "threads 2"));
        Assert.That(exit.ErrorLines, Has.One.Match("Passing over mpiexec.mpich.*MPI sees a world of 1"));
    }

    [Test]
    public void Open_MPI_5_is_given_no_option_that_it_lacks()
    {
        using var mocks = new Mocks();
        mocks.Add("mpiexec", """
            case " $* " in
                ' --version ') echo 'mpiexec (Open MPI) 5.0.0' ;;
                *' --quiet '* | *' -q '*) echo 'An unrecognized option was included' >&2 && exit 213 ;;
                *) exec mpiexec.openmpi "$@" ;;
            esac
            """);
        Exit exit = Child.Run([Script, "--mpi", Programs.OpenMpi, "-n", "2", .. Short], mocks.OnPath);
        Assert.That($"{exit.Json["transport"]} {exit.Json["ranks"]}", Is.EqualTo("mpi 2"));
    }

    [Test]
    public void Open_MPI_adds_no_banner_to_a_refusal()
    {
        Exit exit = Child.Run([Script, "--mpi", Programs.OpenMpi, "-n", "2", "run", "no-such-example"]);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("no-such-example"));
    }

    [Test]
    [Category("Slow")]
    public void A_rank_that_is_lost_under_Open_MPI_is_reported()
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, []);
        Child.Signal(run.Leaves().Last(IsRank), "KILL");
        Exit exit = run.Wait();
        Assert.That(exit.Code, Is.Not.Zero);
        Assert.That(exit.Error, Does.Contain("signal 9").And.Contain("a rank was lost"));

        static bool IsRank(int id) => Path.GetExtension(new FileInfo($"/proc/{id}/exe").LinkTarget) == ".exe";
    }

    [Test]
    [Category("Slow")]
    public void A_checkpoint_that_outlasts_the_patience_of_Open_MPI_is_whole()
    {
        using var scratch = new Scratch();
        using var mocks = new Mocks();
        using Child run = StartEndlessRun(scratch, mocks.Disk("slow"));
        var sinceSignal = Stopwatch.StartNew();
        Child.Signal(run.Id, "TERM");
        Exit stopped = run.Wait();
        Assert.That(sinceSignal.Elapsed.TotalSeconds, Is.GreaterThan(3), "the disk must have been slow");
        Assert.That((stopped.Code, string.Concat(stopped.ErrorLines)), Is.EqualTo((3, "")));
        string end = $"end={stopped.Json["time_reached"]}";
        Exit resumed = Programs.Alone("resume", scratch["saved"], "--set", end, "--json");
        Assert.That(resumed.Answer, Is.EqualTo(stopped.Answer));
    }

    [Test]
    public void A_run_stopped_under_MPICH_gives_its_exit_code_and_only_its_result()
    {
        using var scratch = new Scratch();
        using Child run = StartEndlessRun(scratch, [], Programs.Mpich);
        Child.Signal(run.Id, "TERM");
        Exit stopped = run.Wait();
        Assert.That((stopped.Code, (string?)stopped.Json["status"]), Is.EqualTo((3, "stopped")));
    }

    [Test]
    public void Confined_to_one_core_it_starts_one_rank()
    {
        Exit exit = Child.Run([.. Programs.OnOneCore, Script, "--mpi", Programs.Mpich, .. Short]);
        Assert.That((int)exit.Json["ranks"]!, Is.EqualTo(1));
    }

    static Child StartEndlessRun(Scratch scratch, string[] disk, string mpi = Programs.OpenMpi)
    {
        var run = new Child(
        [
            .. disk, Script, "--mpi", mpi, "-n", "2", "run", "phold-small", "--protocol", "window",
            "--set", "end=1e9", "--max-wall", "100", "--json",
            "--out", scratch.Folder, "--checkpoint", scratch["saved"],
        ]);
        run.WaitForText(scratch["logs/rank-1.log"], "Starting");
        return run;
    }
}
