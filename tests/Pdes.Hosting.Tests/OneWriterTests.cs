namespace Pdes.Hosting.Tests;

/// <summary>While a run writes to a folder, every other writer is refused.</summary>
public sealed class OneWriterTests
{
    const string Desk = """
        model = "queueing"
        end = 100
        stations = [{ name = "desk", arrivals = 2, service = 1, capacity = 5 }]
        """;

    Scratch scratch = null!;
    Child live = null!;

    [OneTimeSetUp]
    public void StartARunThatKeepsTheFolder()
    {
        scratch = new();
        scratch.Write("desk.toml", Desk);
        Exit earlier = InScratch("run desk.toml --records --checkpoint saved --out out");
        Assert.That(earlier.Code, Is.Zero, earlier.Error);
        string[] endless = ["run", scratch["desk.toml"], "--set", "end=1e12", "--set", "tick=1", "--threads", "1"];
        live = new([Programs.Product, .. endless, "--out", scratch["out"]]);
        Child.WaitUntil(() => File.Exists(scratch["out/logs/earlier/rank-0.log"]));
        live.WaitForText(scratch["out/logs/rank-0.log"], "Starting");
        Child.Signal(live.Id, "STOP");
    }

    [OneTimeTearDown]
    public void EndThatRun()
    {
        live.Dispose();
        scratch.Dispose();
    }

    [TestCase("run desk.toml --set seed=2 --records --out out")]
    [TestCase("run desk.toml --out ./out/")]
    [TestCase("resume saved --set end=200")]
    [TestCase("sweep desk.toml --vary seed=1,2 --out out")]
    [TestCase("size desk.toml stations.capacity --at-most desk.mean_wait=1 --out out")]
    [TestCase("compare desk.toml --out out")]
    [TestCase("report out")]
    public void A_command_is_refused_and_changes_nothing(string command)
    {
        string[] before = Listing();
        Exit second = InScratch(command);
        Assert.That((second.Code, second.Output), Is.EqualTo((2, "")), second.Error);
        Assert.That(second.ErrorLines, Has.Exactly(1).Items.And.One.Contains("still going"));
        Assert.That(Listing(), Is.EqualTo(before));
    }

    [Test]
    public void A_library_call_is_refused()
    {
        var simulator = new Simulator().AddModels(Runs.Models);
        Assert.That(
            () => simulator.Simulate(ScenarioSource.FromToml(Desk), new() { RecordsFolder = scratch["out"] }),
            Throws.TypeOf<SimulationInputException>().With.Message.Contains("still going"));
    }

    [Test]
    public void One_run_may_keep_its_results_and_checkpoints_in_one_folder() =>
        Assert.That(InScratch("run desk.toml --records --checkpoint both --out both").Code, Is.Zero);

    Exit InScratch(string command) => Child.Run(["env", "-C", scratch.Folder, Programs.Product, .. command.Split(' ')]);

    string[] Listing() =>
    [
        .. new DirectoryInfo(scratch["out"]).GetFiles("*", SearchOption.AllDirectories)
            .Select(file => $"{file.FullName} {file.Length}")
            .Order(),
    ];
}
