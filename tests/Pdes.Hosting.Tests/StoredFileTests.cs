using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary>
/// Files as users have stored them. A change to an LP's fields, a sampler or a layout fails here, and then needs a new
/// format version and a migration. Add files for each new format, and never rewrite these.
/// </summary>
public sealed class StoredFileTests
{
    static readonly string Stored = Path.Combine(Repository.Root, "tests", "Pdes.Hosting.Tests", "stored");

    [TestCase("atm-relaxation", "atm-mixed", "end=2e4")]
    [TestCase("atm-lps", "atm-mixed", "end=2e4")]
    [TestCase("stations", "stations.toml", "end=300")]
    [TestCase("phold", "phold-small", "end=20", "lps=8")]
    [Category("Wide")]
    public void A_stored_checkpoint_goes_on_as_an_unbroken_run(
        string name, string scenario, string end, params string[] otherKeys)
    {
        using var scratch = new Scratch();
        File.Copy(Path.Combine(Stored, $"{name}.format-2.msgpack"), scratch["checkpoint.msgpack"]);
        bool isFile = scenario.EndsWith(".toml", StringComparison.Ordinal);
        string source = isFile ? Path.Combine(Stored, scenario) : scenario;
        string[] keys = [.. otherKeys.Append(end).SelectMany(key => new[] { "--set", key })];
        Exit resumed = Programs.Alone("resume", scratch.Folder, "--set", end, "--json");
        Assert.That(AnswerOf(resumed), Is.EqualTo(AnswerOf(Programs.Alone(["run", source, .. keys, "--json"]))));
    }

    [Test]
    public void Metrics_that_a_stored_checkpoint_lacks_are_not_trusted()
    {
        using var scratch = new Scratch();
        File.Copy(Path.Combine(Stored, "stations.format-2.msgpack"), scratch["checkpoint.msgpack"]);
        JsonNode result = Programs.Alone("resume", scratch.Folder, "--set", "end=3000", "--json").Json;
        JsonNode?[] estimates = [.. result["metrics"]!.AsObject()
            .Where(metric => IsLaterThanFormat2(metric.Key) && metric.Value!["low"] is not null)
            .Select(metric => metric.Value)];
        Assert.That(estimates.Select(metric => (bool)metric!["trusted"]!), Is.Not.Empty.And.All.False);
        Assert.That($"{result["notes"]}", Does.Contain("cover only the time since"));
    }

    [Test]
    public void A_stored_result_gives_a_report()
    {
        using var scratch = new Scratch();
        File.Copy(Path.Combine(Stored, "result.format-1.json"), scratch["result.json"]);
        Assert.That(Programs.Alone("report", scratch.Folder).Code, Is.Zero);
        Assert.That(File.ReadAllText(scratch["report.html"]), Does.Contain("loss_probability").And.Contain("<svg"));
    }

    static bool IsLaterThanFormat2(string metric) =>
        metric.Contains("sojourn", StringComparison.Ordinal) || metric.Contains(".wait_p", StringComparison.Ordinal)
        || metric.Split('.') is [_, _, "drops"];

    /// <summary>Format 2 does not count histograms by batch, so its percentiles go on without intervals.</summary>
    static string AnswerOf(Exit run)
    {
        JsonNode result = run.Json;
        JsonObject metrics = result["metrics"]!.AsObject();
        foreach (string later in metrics.Select(metric => metric.Key).Where(IsLaterThanFormat2).ToArray())
            metrics.Remove(later);
        foreach ((string name, JsonNode? metric) in metrics)
        {
            if (!name.Contains("_p9", StringComparison.Ordinal) && !name.EndsWith("_p50", StringComparison.Ordinal))
                continue;
            foreach (string field in (string[])["low", "high", "trusted"]) metric!.AsObject().Remove(field);
        }

        return Exit.AnswerOf(result);
    }
}
