namespace Pdes.Hosting.Tests;

/// <summary>Nothing is lost on the way out.</summary>
public sealed class OutputTests
{
    static readonly string[] ShortRun = ["run", "jackson", "--set", "end=5000", "--set", "warmup=0"];

    [Test]
    public void A_result_that_cannot_be_printed_is_saved()
    {
        using var scratch = new Scratch();
        const string ToFullDisk = "\"$@\" >/dev/full";
        Exit exit = Child.Run(["sh", "-c", ToFullDisk, "sh", Programs.Product, .. ShortRun, "--out", scratch.Folder]);
        var left = (exit.Code, File.Exists(scratch["result.json"]), File.Exists(scratch["report.html"]));
        Assert.That(left, Is.EqualTo((1, true, true)));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("It is saved in"));
    }

    [TestCase("--help")]
    [TestCase("examples")]
    [TestCase("examples jackson")]
    [TestCase("doctor")]
    public void Any_other_output_to_a_full_disk_fails_with_one_line(string command)
    {
        Exit exit = Child.Run(["sh", "-c", "\"$@\" >/dev/full", "sh", Programs.Product, .. command.Split(' ')]);
        Assert.That(exit.Code, Is.EqualTo(1));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("No space left"));
    }

    [Test]
    public void A_result_that_cannot_be_saved_is_printed()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["result.json"]);
        Exit exit = Programs.Alone([.. ShortRun, "--out", scratch.Folder]);
        Assert.That(exit.Code, Is.EqualTo(1));
        Assert.That(exit.Output, Does.Contain("digest"));
        Assert.That(exit.Error, Does.Contain("could not be saved"));
    }

    [Test]
    public void An_earlier_run_moves_aside_whole()
    {
        using var scratch = new Scratch();
        Programs.Alone([.. ShortRun, "--out", scratch.Folder, "--sample-every", "1000", "--threads", "2"]);
        Dictionary<string, string> first = Contents(scratch.Folder);
        Programs.Alone([.. ShortRun, "--out", scratch.Folder, "--set", "seed=2", "--threads", "1"]);
        Assert.That(Contents(scratch["earlier-1"]), Is.EquivalentTo(first));
        Assert.That(
            Contents(scratch.Folder).Keys.Where(name => !name.StartsWith("earlier-1", StringComparison.Ordinal)),
            Is.EquivalentTo(new[] { "result.json", "metrics.csv", "curves.csv", "report.html", "logs/rank-0.log" }));
    }

    [TestCase("report.html")]
    [TestCase("metrics.csv")]
    [TestCase("curves.csv")]
    [TestCase("timeseries.csv")]
    [TestCase("result.json.partial")]
    [Category("Wide")]
    public void A_users_own_file_is_never_overwritten(string name)
    {
        using var scratch = new Scratch();
        scratch.Write(name, "mine");
        Assert.That(Programs.Alone([.. ShortRun, "--out", scratch.Folder]).Code, Is.Zero);
        Assert.That(Contents(scratch.Folder).Values, Has.One.EqualTo("mine"));
    }

    [Test]
    [Category("Slow")]
    public void A_report_is_kept_only_if_someone_has_changed_it()
    {
        using var scratch = new Scratch();
        Programs.Alone([.. ShortRun, "--out", scratch.Folder]);
        Programs.Alone("report", scratch.Folder);
        Assert.That(scratch["earlier-1"], Does.Not.Exist);

        string changed = File.ReadAllText(scratch["report.html"]).Replace("<h1>", "<h1>Our ", StringComparison.Ordinal);
        scratch.Write("report.html", changed);
        Assert.That(Programs.Alone("report", scratch.Folder).Error, Does.Contain("earlier-1"));
        Assert.That(File.ReadAllText(scratch["earlier-1/report.html"]), Is.EqualTo(changed));
    }

    [Test]
    public void Two_live_runs_cannot_share_a_checkpoint_folder()
    {
        using var scratch = new Scratch();
        string[] keep = ["--checkpoint", scratch.Folder, "--threads", "1"];
        using var live = new Child([Programs.Product, "run", "atm-8", "--set", "end=1e12", .. keep]);
        Child.WaitUntil(() => File.Exists(scratch[".pdes-lock"]));
        Exit[] seconds = [Programs.Alone([.. ShortRun, .. keep]), Programs.Alone("resume", scratch.Folder)];
        foreach (Exit second in seconds)
        {
            bool saysWhy = second.Error.Contains("still going", StringComparison.Ordinal);
            Assert.That((second.Code, saysWhy), Is.EqualTo((2, true)), second.Error);
        }

        Child.Signal(live.Id, "KILL");
        live.Wait();
        Exit afterKill = Programs.Alone([.. ShortRun, .. keep]);
        Assert.That(afterKill.Code, Is.Zero, "a run that was killed leaves the folder free");
    }

    [Test]
    public void Two_metrics_cannot_share_a_name()
    {
        using var scratch = new Scratch();
        Exit exit = Programs.Alone("run", scratch.Write("clash.toml", """
            model = "queueing"
            end = 1000
            classes = [{ name = "b" }, { name = "c" }]
            stations = [{ name = "a", arrivals = 1, service = 0.5 }, { name = "a.b", arrivals = 1, service = 0.1 }]
            """));
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.Error, Does.Contain("two metrics are named 'a.b.drops'"));
    }

    [TestCase("run", "deep.toml", "x = [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "nested at most 32 deep\n")]
    [TestCase(
        "report", "result.json", "{\n\"format\": 1,", "result.json:2: the file is damaged, or is not a result.\n")]
    [TestCase("report", "result.json", "{ \"format\": 1 }", "result.json: the file is damaged, or is not a result.\n")]
    public void A_message_names_nothing_of_a_library(string command, string name, string text, string ending)
    {
        using var scratch = new Scratch();
        string file = scratch.Write(name, text);
        Assert.That(Programs.Alone(command, command == "run" ? file : scratch.Folder).Error, Does.EndWith(ending));
    }

    static Dictionary<string, string> Contents(string folder) =>
        Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(file => Path.GetRelativePath(folder, file), File.ReadAllText);
}
