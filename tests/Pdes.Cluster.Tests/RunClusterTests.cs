namespace Pdes.Cluster.Tests;

public sealed class RunClusterTests
{
    static readonly string Script = Path.Combine(Repository.Root, "run-cluster.sh");

    [OneTimeSetUp]
    public void BuildFirst() => Assert.That(Programs.Product, Does.Exist);

    [Test]
    [Category("Wide")]
    public void One_hostfile_serves_either_launcher_however_it_was_saved(
        [Values(Programs.Mpich, Programs.OpenMpi)] string mpi, [Values("utf-8", "utf-16")] string encoding)
    {
        using var scratch = new Scratch();
        const string Hosts = "# Büro\r\nLocalHost:2\r\n\r\nlocalhost Slots=1 # again\r\n";
        File.WriteAllText(scratch["hôtes"], Hosts, System.Text.Encoding.GetEncoding(encoding));
        Exit exit = Child.Run([Script, "--mpi", mpi, "--hostfile", scratch["hôtes"], "run", "atm-no-room", "--json"]);
        Assert.That($"{exit.Json["transport"]} {exit.Json["ranks"]}", Is.EqualTo("mpi 3"));
    }

    [Test]
    public void A_hostfile_line_that_is_no_host_is_refused_by_number()
    {
        using var scratch = new Scratch();
        Exit exit = Child.Run([Script, "--hostfile", scratch.Write("hosts", "localhost\n$(touch oops):2\n")]);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.Error, Does.Contain("hosts:2: "));
    }

    [Test]
    public void Without_MPI_it_uses_threads_and_says_how_to_install_it()
    {
        using var tools = new Scratch();
        static bool IsMpi(string path) => Path.GetFileName(path).StartsWith("mpi", StringComparison.Ordinal);
        foreach (string tool in Directory.GetFiles("/usr/bin").Where(path => !IsMpi(path)))
            File.CreateSymbolicLink(tools[Path.GetFileName(tool)], tool);
        Exit exit = Child.Run([Script, "-n", "3"], ("PATH", tools.Folder));
        Assert.That(exit.Output, Does.Contain("loss_probability").And.Contain("on 3 threads"));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("apt install mpich"));
    }

    [TestCase("-n", "none")]
    [TestCase("--hostfile", "nothing-here")]
    public void A_wrong_option_exits_2(string option, string value)
    {
        Exit exit = Child.Run([Script, option, value]);
        Assert.That(exit.Code, Is.EqualTo(2));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains(option));
    }
}
