using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.Json.Nodes;
using Pdes.Hosting.Results;

namespace Pdes.Hosting.Tests;

/// <summary>What every study gets from the layer below it: saved runs, checkpoints and shared data.</summary>
public sealed class StudyTests
{
    [TestCase("end=1e3", false, TestName = "A_search_stops_between_short_runs_and_goes_on")]
    [TestCase("end=1e7", true, TestName = "A_search_stops_inside_a_long_run_and_goes_on")]
    public void A_search_that_is_stopped_goes_on_to_the_same_attempts(string end, bool stopsInside)
    {
        using var scratch = new Scratch();
        string[] size = ["size", "atm-8", "buffer", "--at-most", "loss_probability=0.05", "--set", end, "--json"];
        string[] saved = [.. size, "--out", scratch.Folder, "--verbose"];
        Exit stopped = Programs.Alone([.. saved, .. Programs.OneStep]);
        Assert.That(stopped.Code, Is.EqualTo(3));
        Assert.That($"{stopped.Json["notes"]}", Does.Contain("Run the same command again"));
        Assert.That(File.ReadAllText(scratch["report.html"]), Does.Contain("not known yet"));

        Exit finished = Programs.Alone(saved);
        if (stopsInside) Assert.That(finished.Error, Does.Contain("Going on from"));
        Assert.That(Attempts(finished), Is.Not.Empty.And.EqualTo(Attempts(Programs.Alone(size))));

        static string[] Attempts(Exit search) =>
        [
            .. search.Json["points"]!.AsArray()
                .Select(point => $"{point!["value"]} {Exit.AnswerOf(point["result"]!)}"),
        ];
    }

    [Test]
    public void A_search_over_a_replay_says_what_is_enough_for_that_trace()
    {
        // The second job of a pair waits 60 s for a lone server. There are 2 pairs in 20 jobs, so the mean is 6 s.
        int[] times = [0, 0, 200, 200, .. Enumerable.Range(2, 16).Select(job => 200 * job)];
        using var scratch = new Scratch();
        scratch.Write("log.csv", $"time\n{string.Join('\n', times)}");
        string scenario = scratch.Write("s.toml", """
            model = "queueing"
            [[stations]]
            name = "s"
            service = "60s"
            trace = { file = "log.csv", column = "time", unit = "s" }
            """);
        JsonNode size =
            Programs.Alone("size", scenario, "stations.servers", "--at-most", "s.mean_wait=7s", "--json").Json;
        Assert.That((int)size["value"]!, Is.EqualTo(2));
        Assert.That($"{size["notes"]}", Does.Contain("On this very trace 1 is enough"));
    }

    [TestCase("size atm-8 buffer --at-most loss_probability=0.05 --set end=1e5")]
    [TestCase("reproduce rizvi", Category = "Slow")]
    public void A_study_makes_only_the_runs_that_its_folder_lacks(string command)
    {
        using var scratch = new Scratch();
        string[] study = [.. command.Split(' '), "--out", scratch.Folder, "--threads", "2"];
        Programs.Alone(study);
        string[] runs = Directory.GetFiles(scratch["points"]);
        DateTime[] written = Array.ConvertAll(runs, File.GetLastWriteTimeUtc);
        File.Delete(runs[0]);

        Assert.That(Programs.Alone(study).Code, Is.Zero);
        Assert.That(Directory.GetFiles(scratch["points"]), Is.EquivalentTo(runs).And.Length.GreaterThan(1));
        Assert.That(runs.Skip(1).Select(File.GetLastWriteTimeUtc), Is.EqualTo(written.Skip(1)));
    }

    [Test]
    public void Saved_runs_are_made_again_when_a_library_beside_the_model_changes()
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["app"]);
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
            File.Copy(file, scratch[$"app/{Path.GetFileName(file)}"]);
        string scenario = scratch.Write("s.toml", "model = 'faulty'\nfault = 'none'\nend = 10\ntick = 1");
        string[] sweep =
            [scratch["app/Pdes.Testing"], "sweep", scenario, "--vary", "seed=1,2", "--out", scratch["out"]];
        Child.Run(sweep);
        Assert.That(Child.Run(sweep).Error, Does.Contain("2 of 2 points are in the folder already"));

        MarkAsAnotherBuild(scratch["app/Pdes.Models.dll"]);
        Exit again = Child.Run(sweep);
        Assert.That(again.Code, Is.Zero);
        Assert.That(again.Error, Does.Not.Contain("already"));
    }

    [Test]
    [Category("Slow")]
    public void The_points_of_a_sweep_share_one_copy_of_their_data()
    {
        using var scratch = new Scratch();
        var random = new Random(1);
        scratch.Write("times.csv", $"time\n{string.Join('\n', Enumerable.Range(0, 75_000).Select(Draw))}");
        string scenario = scratch.Write("s.toml", """
            model = "queueing"
            end = 10
            [[stations]]
            name = "s"
            arrivals = { dist = "exponential", mean = 1 }
            service = { dist = "empirical", file = "times.csv", column = "time" }
            """);
        JsonNode sweep = Programs.Alone("sweep", scenario, "--vary", "seed=1:1000", "--threads", "1", "--json").Json;
        var peaks = sweep["points"]!.AsArray()
            .Select(point => (double)point!["result"]!["engine"]!["per_rank"]![0]!["peak_memory_bytes"]!);

        // A copy for each point would take 600 MB.
        Assert.That(peaks.Max(), Is.LessThan(200e6));

        string Draw(int row) => $"{random.NextDouble():0.00000}";
    }

    [TestCase("call-centre-day --set end=3d --repeat 3")]
    [TestCase("atm-8 --set end=1e5 --sample-every 2e4")]
    [TestCase("phold-small --set end=20 --protocol time-warp --threads 2")]
    [TestCase("atm-8 --set end=1e5 --protocol splitting")]
    public void A_result_that_is_read_is_written_again_as_it_was(string run)
    {
        using var scratch = new Scratch();
        Programs.Alone(["run", .. run.Split(' '), "--out", scratch.Folder]);
        byte[] saved = File.ReadAllBytes(scratch["result.json"]);
        JsonNode? again = JsonNode.Parse(ResultReader.Read(saved).ToJson());
        Assert.That($"{again}", Is.EqualTo($"{JsonNode.Parse(saved)}"));
    }

    /// <summary>Changes the id that the compiler gives each build of an assembly.</summary>
    static void MarkAsAnotherBuild(string assembly)
    {
        byte[] bytes = File.ReadAllBytes(assembly);
        using var image = new PEReader(new MemoryStream(bytes));
        MetadataReader metadata = image.GetMetadataReader();
        byte[] id = metadata.GetGuid(metadata.GetModuleDefinition().Mvid).ToByteArray();
        bytes[bytes.AsSpan().IndexOf(id)] ^= 1;
        File.WriteAllBytes(assembly, bytes);
    }
}
