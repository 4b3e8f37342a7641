namespace Pdes.Cluster.Tests;

/// <summary>
/// Real Slurm and Docker, each in network and mount namespaces of its own. The scripts compare every digest with the
/// sequential one.
/// </summary>
[Category("Cluster")]
public sealed class PrivateClusterTests
{
    [SetUp]
    public void NeedRoot()
    {
        if (!Environment.IsPrivilegedProcess) Assert.Ignore("Skipped: namespaces and daemons need root.");
        Assert.That(Programs.Product, Does.Exist);
    }

    [Test]
    public void Slurm_runs_refuses_and_requeues() =>
        Assert.That(
            Passed("slurm.sh"),
            Is.EqualTo(new[] { "srun", "pmix", "refusal", "shell in a step", "sbatch with a requeue", "sweep" }));

    [Test]
    public void Docker_Compose_runs_over_TCP_and_survives_a_lost_node() =>
        Assert.That(
            Passed("docker.sh"),
            Is.EqualTo(new[]
            {
                "atm-8 over TCP", "phold-small over TCP", "one message a window for each pair of hosts",
                "resume after a lost node", "cut link",
            }));

    [Test]
    public void A_full_disk_leaves_the_last_checkpoint_and_gives_one_line() =>
        Assert.That(
            Passed("full-disk.sh"),
            Is.EqualTo(new[] { "full disk", "no room for the log, --json", "no room for the log, --records" }));

    static IEnumerable<string> Passed(string script)
    {
        // In a process namespace too, so that no daemon can outlive the script.
        string path = Path.Combine(Repository.Root, "tests", "cluster", script);
        using var child =
            new Child(["unshare", "--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc", path]);
        Exit exit = child.Wait(TimeSpan.FromMinutes(5));
        Assert.That(exit.Code, Is.Zero, exit.Output + exit.Error);
        return exit.Output.Split('\n')
            .Where(line => line.StartsWith("passed: ", StringComparison.Ordinal))
            .Select(line => line["passed: ".Length..]);
    }
}
