using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests.Data;

/// <summary>The built program on data files.</summary>
public sealed class ReplayTests
{
    // Traced by hand: the third and fourth are lost, and the last leaves at 7.
    const string Times = "Port 3\nid,time\n1,0\n2,0.1\n3,0.2\n4,NA\n5,0.3\n6,5\n7,5.1\n";
    const string Switch = "model = 'atm'\nservice_time = 1\nbuffer = 2\n"
        + "sources = [{ trace = { file = 'times.csv', column = 'time' } }]\n";

    static readonly string Cases = Path.Combine(Repository.Root, "tests", "Pdes.Hosting.Tests", "Data", "cases");

    [TestCase("epoch-nanoseconds", 2, 0)]
    [TestCase("epoch-no-start", 6, 2, "--set", "sources.trace.start=first")]
    [TestCase("gzip-trace", 6, 2)]
    [TestCase("packet-sizes", 7, 2)]
    [TestCase("space-separated", 6, 2)]
    [TestCase("stray-quote", 6, 2)]
    [TestCase("timestamps", 6, 2)]
    [Category("Wide")]
    public void A_trace_loses_the_cells_that_were_traced_by_hand(
        string name, int cells, int lost, params string[] options)
    {
        JsonNode metrics = RunCase(name, options).Json["metrics"]!;
        Assert.That($"{metrics["cells"]!["value"]} {metrics["lost"]!["value"]}", Is.EqualTo($"{cells} {lost}"));
    }

    [TestCase("hms-durations", "s.mean_response", 180)]
    [TestCase("one-column-file", "s.mean_response", 3)]
    [TestCase("values-in-one-row", "s.mean_response", 3)]
    [TestCase("total-row", "a.utilization", 0.25)]
    [TestCase("packet-sizes", "packet_loss_probability", 0.25)]
    [TestCase("compact-date", "s.mean_wait", 10)]
    [TestCase("link-types", "cells", 40)]
    [TestCase("minutes-in-header", "s.mean_wait", 300)]
    [TestCase("start-and-end", "s.mean_wait", 60)]
    [TestCase("unsorted-log", "s.arrivals", 24)]
    [Category("Wide")]
    public void A_file_gives_its_mean(string name, string metric, double expected) =>
        Assert.That((double)RunCase(name).Json["metrics"]![metric]!["value"]!, Is.EqualTo(expected).Within(2).Percent);

    [TestCase("rates-days-in-rows", 1000)]
    [TestCase("rates-missing-hour", 1000)]
    [TestCase("rates-opening-hours", 1000)]
    [TestCase("rates-wide-week", 2000)]
    [Category("Wide")]
    public void A_table_of_rates_gives_its_calls(string name, double calls) => Assert.That(
        (double)RunCase(name).Json["metrics"]!["s.arrivals"]!["value"]!, Is.EqualTo(calls).Within(
            4 * Math.Sqrt(calls)));

    [TestCase("cdf-as-weights", "write 'cumulative' in place of 'weights'")]
    [TestCase("label-near-twins", "'Sales' and 'Sales.' are separate classes")]
    [Category("Wide")]
    public void A_likely_slip_gets_a_note(string name, string note) =>
        Assert.That(RunCase(name).Json["notes"]!.AsArray().GetValues<string>(), Has.One.Contains(note));

    [Test]
    public void A_log_that_is_grouped_by_line_is_refused_until_it_may_be_sorted()
    {
        Assert.That(RunCase("grouped-by-line").Error, Does.Contain("set sort = true"));
        JsonNode sorted = RunCase("grouped-by-line", "--set", "stations.s.trace.sort=true").Json;
        Assert.That((double)sorted["metrics"]!["s.mean_wait"]!["value"]!, Is.EqualTo(35));
    }

    [Test]
    public void The_records_of_a_replay_name_the_rows_of_its_log([Values("1", "3")] string threads)
    {
        using var scratch = new Scratch();
        scratch.Write("log.csv", "Calls\nt,talk\n5,1\n0,2\n7,NA\n9,1\n");
        string scenario = scratch.Write("s.toml", """
            model = 'queueing'
            end = 20
            [[stations]]
            name = 's'
            service = 1
            arrivals = 12
            trace = { file = 'log.csv', column = 't', service = 'talk' }
            """);
        Programs.Alone("run", scenario, "--records", "--out", scratch["out"], "--threads", threads);
        IEnumerable<string> rows = File.ReadLines(scratch["out/records/jobs.csv"]).Select(line => line.Split(',')[^1]);
        Assert.That(rows, Is.EqualTo(new[] { "row", "4", "3", "6", "" }));
    }

    [Test]
    public void A_trace_that_the_run_never_reaches_names_start()
    {
        Exit exit = RunCase("epoch-no-start");
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.Error, Does.Contain("trace.start: the first row of 'epoch-no-start.csv' is at 1700000000"));
    }

    [Test]
    public void The_terminal_the_result_and_the_report_say_what_was_read()
    {
        using Scratch study = Study();
        const string Said = "6 rows, 0 to 5.1, 2 skipped (1 above the table, in row 1; 1 blank or NA, in row 6)";
        Assert.That(Programs.Alone("run", study["switch.toml"], "--out", study["run"]).Output, Does.Contain(Said));
        Assert.That(File.ReadAllText(study["run/report.html"]), Does.Contain(Said));
        JsonNode input = JsonNode.Parse(File.ReadAllText(study["run/result.json"]))!["inputs"]!.AsArray().Single()!;
        string summary = $"{input["file"]} {input["rows"]} {input["skipped"]} {input["min"]} {input["max"]}";
        Assert.That(summary, Is.EqualTo("times.csv 6 2 0 5.1"));

        Exit sweep = Programs.Alone("sweep", study["switch.toml"], "--vary", "buffer=1:4", "--out", study["sweep"]);
        string swept = sweep.Output.ReplaceLineEndings(" ");
        string report = File.ReadAllText(study["sweep/report.html"]);
        string compared = Programs.Alone("compare", study["switch.toml"]).Output;
        Assert.That(new[] { swept, report, compared }, Has.All.Contain(Said));
    }

    [Test]
    public void Without_an_end_the_run_lasts_until_the_last_cell_is_sent()
    {
        using Scratch study = Study();
        JsonNode result = Programs.Alone("run", study["switch.toml"], "--json").Json;
        double utilization = (double)result["metrics"]!["utilization"]!["value"]!;
        Assert.That(((double)result["time_reached"]!, utilization), Is.EqualTo((7, 4.0 / 7)));
        Assert.That(result["notes"]!.ToJsonString(), Does.Not.Contain("long before"));
    }

    [TestCase("end=1e9", "long before the run's end")]
    [TestCase("end=1", "2 of the rows lie past the end")]
    [TestCase("sources.trace.start=-1000", "It begins only at 1000")]
    [TestCase("tick=0.25", "rounded to the tick")]
    [Category("Wide")]
    public void A_run_that_does_not_fit_its_trace_says_so(string setting, string note)
    {
        using Scratch study = Study();
        foreach (string protocol in (string[])["relaxation", "window"])
        {
            Exit exit = Programs.Alone(
                "run", study["switch.toml"], "--set", setting, "--protocol", protocol, "--threads", "2");
            Assert.That(exit.Output, Does.Contain(note));
        }
    }

    [Test]
    public void A_resumed_run_reads_its_trace_again_and_refuses_one_that_has_changed()
    {
        using Scratch study = Study();
        string[] run =
        [
            "run", study["switch.toml"], "--set", "sources.trace.start=first", "--set", "sources.trace.size=1",
            "--set", "sources.trace.cell_size=4", "--json",
        ];
        JsonNode unbroken = Programs.Alone([.. run, "--set", "end=10"]).Json;
        Programs.Alone([.. run, "--set", "end=3", "--checkpoint", study["saved"]]);
        JsonNode resumed = Programs.OnMpi(2, "resume", study["saved"], "--set", "end=10", "--json").Json;
        string expected = Exit.AnswerOf(unbroken) + unbroken["inputs"] + unbroken["notes"];
        Assert.That(Exit.AnswerOf(resumed) + resumed["inputs"] + resumed["notes"], Is.EqualTo(expected));

        study.Write("times.csv", Times.Replace("7,5.1", "8,5.1", StringComparison.Ordinal));
        Assert.That(Programs.Alone("resume", study["saved"]).Error, Does.Contain("has changed since the run began"));
    }

    static Exit RunCase(string name, params string[] options) =>
        Programs.Alone(["run", Path.Combine(Cases, $"{name}.toml"), "--json", .. options]);

    static Scratch Study()
    {
        var study = new Scratch();
        study.Write("times.csv", Times);
        study.Write("switch.toml", Switch);
        return study;
    }
}
