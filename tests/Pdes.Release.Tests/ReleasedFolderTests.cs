using System.Text.Json.Nodes;

namespace Pdes.Release.Tests;

/// <summary>The folders that the release's <c>--out</c> left.</summary>
public sealed class ReleasedFolderTests
{
    [TestCase("run", "shared.mean_response")]
    [TestCase("sweep", "loss_probability against buffer")]
    [TestCase("compare", "Speed-up over sequential")]
    public void A_folder_gives_its_report(string name, string shown)
    {
        using Scratch folder = Stored.CopyOfFolder(name);
        Exit exit = Programs.Alone("report", folder.Folder);
        Assert.That(exit.Code, Is.Zero, exit.Error);
        Assert.That(File.ReadAllText(folder["report.html"]), Does.Contain(shown).And.Contain("<svg"));
    }

    [Test]
    public void A_result_keeps_its_fields()
    {
        using Scratch folder = Stored.CopyOfFolder("run");
        JsonNode released = Stored.Json(folder["result.json"]);
        string protocol = $"{released["protocol"]}";
        string[] run = [Programs.Product, "run", "stations.toml", "--threads", "2", "--protocol", protocol, "--json"];
        JsonNode now = Stored.Run(run).Json;
        Assert.That(Fields(now), Is.SupersetOf(Fields(released)));
    }

    [Test]
    public void A_sweep_can_be_extended_and_its_points_keep_their_answers()
    {
        using Scratch folder = Stored.CopyOfFolder("sweep");
        string releasedText = File.ReadAllText(folder["sweep.json"]);
        string[] extend = [Programs.Product, "sweep", "atm.toml", "--vary", "buffer=4,8,16,32"];
        JsonNode sweep = Stored.Run([.. extend, "--out", folder.Folder, "--json"]).Json;

        Assert.That(Results(sweep), Has.Length.EqualTo(4));
        foreach ((JsonNode released, JsonNode now) in Results(JsonNode.Parse(releasedText)!).Zip(Results(sweep)))
            Assert.That(Stored.Answer(now, released), Is.EqualTo(Stored.Answer(released, released)));
        Assert.That(File.ReadAllText(folder["earlier-1/sweep.json"]), Is.EqualTo(releasedText));
    }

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
