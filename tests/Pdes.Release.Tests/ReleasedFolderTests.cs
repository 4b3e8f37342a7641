using System.Text.Json.Nodes;

namespace Pdes.Release.Tests;

/// <summary>The folders that a release's <c>--out</c> left.</summary>
[Parallelizable(ParallelScope.All)]
public sealed class ReleasedFolderTests
{
    [TestCase(Release.First, "run", "shared.mean_response")]
    [TestCase(Release.First, "sweep", "loss_probability against buffer")]
    [TestCase(Release.First, "compare", "Speed-up over sequential")]
    [TestCase(Release.Second, "run", "agents.service_level")]
    [TestCase(Release.Second, "splitting", "second.loss_probability")]
    [TestCase(Release.Second, "repeat", "tellers.service_level")]
    [TestCase(Release.Second, "sweep", "loss_probability against buffer")]
    [TestCase(Release.Second, "size", "The least buffer")]
    [TestCase(Release.Second, "compare", "time-warp")]
    public void A_folder_gives_its_report(string commit, string name, string shown)
    {
        using Scratch folder = Release.Of(commit).CopyOf("folders", name);
        Exit exit = Programs.Alone("report", folder.Folder);
        Assert.That(exit.Code, Is.Zero, exit.Error);
        Assert.That(File.ReadAllText(folder["report.html"]), Does.Contain(shown));
    }

    [TestCase(Release.First, "run/result.json", "run stations.toml --protocol PROTOCOL")]
    [TestCase(Release.Second, "run/result.json", "run shifts.toml --protocol PROTOCOL")]
    [TestCase(Release.Second, "splitting/result.json", "run rare-markov.toml --protocol PROTOCOL")]
    [TestCase(Release.Second, "repeat/result.json", "run day.toml --repeat 20")]
    [TestCase(Release.Second, "sweep/sweep.json", "sweep atm.toml --vary buffer=4,8,16")]
    [TestCase(Release.Second, "size/size.json", "size atm.toml buffer --at-most loss_probability=2%")]
    [TestCase(Release.Second, "compare/compare.json", "compare phold.toml")]
    public void A_result_keeps_its_fields(string commit, string file, string command)
    {
        Release release = Release.Of(commit);
        JsonNode released = Release.Json(release.PathOf("folders", file));
        string[] words = command.Replace("PROTOCOL", $"{released["protocol"]}", StringComparison.Ordinal).Split(' ');
        JsonNode now = release.Run([Programs.Product, .. words, "--threads", "2", "--json"]).Json;
        Assert.That(Fields(now), Is.SupersetOf(Fields(released)));
    }

    [TestCase("run", "run shifts.toml --sample-every 1d")]
    [TestCase("sweep", "sweep atm.toml --vary buffer=4,8,16")]
    public void A_table_keeps_its_columns(string name, string command)
    {
        Release release = Release.Of(Release.Second);
        using var folder = new Scratch();
        Exit exit = release.Run([Programs.Product, .. command.Split(' '), "--out", folder.Folder]);
        Assert.That(exit.Code, Is.Zero, exit.Error);
        foreach (string table in Directory.GetFiles(release.PathOf("folders", name), "*.csv"))
            Assert.That(Columns(folder[Path.GetFileName(table)]), Is.SupersetOf(Columns(table)));
    }

    [TestCase(Release.First)]
    [TestCase(Release.Second)]
    public void A_sweep_can_be_extended_and_its_points_keep_their_answers(string commit)
    {
        Release release = Release.Of(commit);
        using Scratch folder = release.CopyOf("folders", "sweep");
        string releasedText = File.ReadAllText(folder["sweep.json"]);
        string[] extend = [Programs.Product, "sweep", "atm.toml", "--vary", "buffer=4,8,16,32"];
        JsonNode sweep = release.Run([.. extend, "--out", folder.Folder, "--json"]).Json;

        Assert.That(Results(sweep), Has.Length.EqualTo(4));
        foreach ((JsonNode released, JsonNode now) in Results(JsonNode.Parse(releasedText)!).Zip(Results(sweep)))
            Assert.That(Release.Answer(now, released), Is.EqualTo(Release.Answer(released, released)));
        Assert.That(File.ReadAllText(folder["earlier-1/sweep.json"]), Is.EqualTo(releasedText));
    }

    [Test]
    public void A_search_finds_what_it_found_and_keeps_the_earlier_result()
    {
        Release release = Release.Of(Release.Second);
        using Scratch folder = release.CopyOf("folders", "size");
        string releasedText = File.ReadAllText(folder["size.json"]);
        string[] search = [Programs.Product, "size", "atm.toml", "buffer", "--at-most", "loss_probability=2%"];
        JsonNode found = release.Run([.. search, "--out", folder.Folder, "--json"]).Json;

        Assert.That((long?)found["value"], Is.EqualTo((long)JsonNode.Parse(releasedText)!["value"]!));
        Assert.That(File.ReadAllText(folder["earlier-1/size.json"]), Is.EqualTo(releasedText));
    }

    static string[] Columns(string table) => File.ReadLines(table).First().Split(',');

    static JsonNode[] Results(JsonNode sweep) => [.. sweep["points"]!.AsArray().Select(point => point!["result"]!)];

    static IEnumerable<string> Fields(JsonNode? node) => node switch
    {
        JsonObject table => table.SelectMany(field => FieldAndInnerFields(field.Key, field.Value)),
        JsonArray list => list.SelectMany(Fields).Distinct(),
        _ => [],
    };

    static IEnumerable<string> FieldAndInnerFields(string name, JsonNode? value) =>
        Fields(value).Select(inner => $"{name}.{inner}").Append(name);
}
