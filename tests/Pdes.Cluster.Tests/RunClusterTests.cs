namespace Pdes.Cluster.Tests;

public sealed class RunClusterTests
{
    static readonly string Script = Path.Combine(Repository.Root, "run-cluster.sh");

    [OneTimeSetUp]
    public void BuildFirst() => Assert.That(Programs.Product, Does.Exist);

    [Test]
    public void It_uses_MPI_where_that_is_installed()
    {
        Exit exit = Child.Run([Script, "-n", "3", "--hostfile", Path.Combine(Repository.Root, "hostfiles", "localhost"), "run", "atm-no-room", "--json"]);
        Assert.That($"{exit.Json["transport"]} {exit.Json["ranks"]}", Is.EqualTo("mpi 3"));
    }

    [Test]
    public void Without_MPI_it_uses_threads_and_says_how_to_install_it()
    {
        using var tools = new Scratch();
        foreach (string tool in Directory.GetFiles("/usr/bin").Where(path => !Path.GetFileName(path).StartsWith("mpi", StringComparison.Ordinal)))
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
