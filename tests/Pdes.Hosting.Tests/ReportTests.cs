using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

public sealed class ReportTests
{
    [TestCase("run atm-8", "Convergence", "Distribution of the response time", "Where each rank")]
    [TestCase("run jackson --set end=1e4", "Distribution of the occupancy", "Utilization")]
    [TestCase("sweep atm-8 --set end=1e5 --vary buffer=5,10", "loss_probability against buffer")]
    [Category("Wide")]
    public void The_page_stands_alone_and_can_be_written_again(string command, params string[] titles)
    {
        using var scratch = new Scratch();
        Assert.That(Programs.Alone([.. command.Split(' '), "--out", scratch.Folder]).Code, Is.Zero);
        string page = File.ReadAllText(scratch["report.html"]);
        Assert.That(titles, Has.All.Matches<string>(title => page.Contains(title!, StringComparison.Ordinal)));
        Assert.That(page, Does.Contain("<svg").And.Not.Match("<script|<link|src="));

        File.Delete(scratch["report.html"]);
        Assert.That(Programs.Alone("report", scratch.Folder).Code, Is.Zero);
        Assert.That(File.ReadAllText(scratch["report.html"]), Is.EqualTo(page));
    }

    [Test]
    public void A_saved_result_keeps_the_account_and_what_auto_took()
    {
        using var scratch = new Scratch();
        string[] run = ["run", "phold-small", "--set", "end=15", "--threads", "2", "--protocol", "window"];
        JsonNode result = Programs.Alone([.. run, "--json"]).Json;
        JsonNode account = result["engine"]!["account"]!;
        string[] parts = ["events", "waiting", "messages", "imbalance", "extra_work"];
        Assert.That(parts.Sum(part => (double)account[part]!), Is.EqualTo(1).Within(0.05));

        result["engine"]!["stints"] = JsonNode.Parse("""
            [
                { "from": 0, "protocol": "sequential", "ranks": 1, "seconds": 0.5, "reason": null },
                { "from": 7, "protocol": "window", "ranks": 2, "seconds": 0.25, "reason": "it looked faster" }
            ]
            """);
        scratch.Write("result.json", result.ToJsonString());
        Assert.That(Programs.Alone("report", scratch.Folder).Code, Is.Zero);
        string page = File.ReadAllText(scratch["report.html"]);
        Assert.That(page, Does.Contain("Where the time of the ranks went").And.Contain("it looked faster"));
    }

    [Test]
    public void A_name_stays_plain_text()
    {
        using var scratch = new Scratch();
        const string Named = "model = 'queueing'\nend = 1e3\n"
            + "stations = [{ name = '=<b>&[red]', service = 1, arrivals = { dist = 'exponential', mean = 2 } }]";
        string scenario = scratch.Write("named.toml", Named);
        Exit exit = Programs.Alone("run", scenario, "--out", scratch["out"]);
        Assert.That(exit.Output, Does.Contain("=<b>&[red].arrivals"));
        string page = File.ReadAllText(scratch["out/report.html"]);
        Assert.That(page, Does.Contain("&lt;b&gt;&amp;").And.Not.Contain("<b>"));
        Assert.That(File.ReadAllLines(scratch["out/metrics.csv"]), Has.None.StartsWith("="));
    }

    [TestCase("", "")]
    [TestCase("result.json", "{ \"format\": 1, ")]
    [TestCase("result.json", "{ \"format\": 99 }")]
    public void A_folder_without_a_readable_result_is_refused(string file, string text)
    {
        using var scratch = new Scratch();
        if (file != "") scratch.Write(file, text);
        Exit exit = Programs.Alone("report", scratch.Folder);
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((2, 1)));
        Assert.That(exit.Error, Does.Contain(scratch.Folder));
    }

    [Test]
    [Category("Wide")]
    public void A_row_of_the_time_series_equals_a_run_that_ends_there(
        [Values("relaxation", "window", "time-warp")] string protocol)
    {
        using var scratch = new Scratch();
        Exit sampled = Programs.Alone(
            "run", "atm-8", "--set", "end=3e4", "--protocol", protocol, "--sample-every", "1e4",
            "--out", scratch.Folder, "--json");
        string[][] rows = [.. File.ReadAllLines(scratch["timeseries.csv"]).Select(row => row.Split(','))];
        Assert.That(rows.Select(row => row[0]), Is.EqualTo(new[] { "time", "10000", "20000", "30000" }));
        Exit shorter = Programs.Alone("run", "atm-8", "--set", "end=2e4", "--json");
        Assert.That(rows[2][1], Is.EqualTo($"{shorter.Json["metrics"]!["cells"]!["value"]}"));
        Assert.That(sampled.Answer, Is.EqualTo(Programs.Alone("run", "atm-8", "--set", "end=3e4", "--json").Answer));
    }
}
