namespace Pdes.Cluster.Tests;

/// <summary>A round of the sweep's batch script, which Slurm warns before any point is done.</summary>
public sealed class RequeueTests
{
    static readonly string[] Points = ["phold-small", "--set", "end=1e9", "--vary", "seed=1,2", "--threads", "1"];

    [Test]
    public void A_round_that_saves_part_of_a_point_is_requeued()
    {
        using var scratch = new Scratch();
        for (int round = 0; round < 2; round++)
        {
            // Or the last round's line would bring the warning too soon.
            if (round > 0) Directory.Delete(scratch["out/logs"], recursive: true);
            Exit exit = Round(scratch, "shift; exec \"$@\"", warnAt: "Took a checkpoint");
            Assert.That((exit.Code, LastLine(exit)), Is.EqualTo((3, "scontrol requeue 7")), exit.Error);
        }
    }

    [Test]
    public void A_round_that_saves_nothing_new_ends_the_job()
    {
        using var scratch = new Scratch();
        Programs.Alone(["sweep", .. Points, .. Programs.OneStep, "--out", scratch["out"]]);
        string spendsRoundStarting = $"""
            trap 'exit 3' USR1
            echo Waiting >>{scratch["out/logs/rank-0.log"]}
            while ((SECONDS < 100)); do sleep 0.1; done
            """;
        Exit exit = Round(scratch, spendsRoundStarting, warnAt: "Waiting");
        Assert.That((exit.Code, exit.Output), Is.EqualTo((1, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("saved no new work"));
    }

    static string LastLine(Exit exit) => exit.Output.TrimEnd().Split('\n')[^1];

    static Exit Round(Scratch scratch, string srun, string warnAt)
    {
        using var mocks = new Mocks();
        mocks.Add("srun", srun);
        mocks.Add("scontrol", "echo scontrol \"$@\"");
        string script = Path.Combine(Repository.Root, "deploy", "slurm", "sweep.sbatch");
        using var job = new Child(
            [script, scratch["out"], .. Points, "--checkpoint-every", "0.2"],
            mocks.OnPath, ("PDES_ROOT", Repository.Root), ("PDES_PROGRAM", Programs.Product), ("SLURM_JOB_ID", "7"));
        job.WaitForText(scratch["out/logs/rank-0.log"], warnAt);
        Child.Signal(job.Id, "USR1");
        return job.Wait();
    }
}
