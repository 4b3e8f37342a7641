using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary>The built program, started without a launcher.</summary>
public sealed class CommandTests
{
    [Test]
    public void With_no_arguments_it_prints_a_loss_probability_and_its_interval()
    {
        Exit exit = Programs.Alone();
        Assert.That((exit.Code, exit.ErrorLines.Length), Is.EqualTo((0, 0)));
        Assert.That(exit.Output, Does.Match(@"loss_probability\W+[\d.]+e-\d\W+[\d.]+e-\d to [\d.]+e-\d"));
    }

    [Test]
    public void The_json_result_has_the_documented_fields()
    {
        JsonNode result = Programs.Alone("run", "atm-mixed", "--json", "--threads", "3", "--set", "end=1e5").Json;
        string summary = $"{result["format"]} {result["status"]} {result["model"]} {result["protocol"]} "
            + $"{result["ranks"]} {result["transport"]}";
        Assert.That(summary, Is.EqualTo("1 completed atm relaxation 3 threads"));
        Assert.That($"{result["digest"]}", Does.Match("^[0-9a-f]{16}$"));
        string[] metricNames = ["cells", "lost", "loss_probability", "mean_occupancy", "mean_response", "utilization"];
        Assert.That(result["metrics"]!.AsObject().Select(metric => metric.Key), Is.EqualTo(metricNames));
        string[] figureNames = ["run_seconds", "events", "null_messages", "rollbacks", "relaxation_passes", "per_rank"];
        Assert.That(result["engine"]!.AsObject().Select(figure => figure.Key), Is.SupersetOf(figureNames));
        JsonNode scenario = result["scenario"]!;
        Assert.That(
            $"{scenario["end"]} {scenario["seed"]} {scenario["sources"]![1]!["gap"]!["min"]}",
            Is.EqualTo("100000 1 0"));
    }

    [Test]
    public void A_run_without_samples_writes_valid_files()
    {
        using var scratch = new Scratch();
        string folder = scratch["out"];
        Exit exit = Programs.Alone("run", "atm-8", "--set", "end=1e-4", "--json", "--threads", "2", "--out", folder);
        string loss = exit.Json["metrics"]!["loss_probability"]!.ToJsonString();
        Assert.That(loss, Is.EqualTo("""{"value":null,"low":null,"high":null}"""));
        Assert.That(File.ReadAllText(scratch["out/result.json"]), Is.EqualTo(exit.Output));
        string[] firstRows = ["metric,value,low,high,trusted", "cells,0,,,", "lost,0,,,", "loss_probability,,,,"];
        Assert.That(File.ReadAllLines(scratch["out/metrics.csv"])[..4], Is.EqualTo(firstRows));
        string log = File.ReadAllText(scratch["out/logs/rank-1.log"]);
        Assert.That(log, Does.Contain("[rank 1]").And.Not.Contain("[rank 0]"));
    }

    [Test]
    public void An_earlier_result_is_kept()
    {
        using var scratch = new Scratch();
        string first = Programs.Alone("run", "atm-8", "--set", "end=10", "--json", "--out", scratch.Folder).Output;
        Exit again = Programs.Alone("run", "atm-8", "--set", "end=20", "--out", scratch.Folder);
        Assert.That(again.Error, Does.Contain("earlier-1"));
        Assert.That(File.ReadAllText(scratch["earlier-1/result.json"]), Is.EqualTo(first));
    }

    [Test]
    public void A_printed_example_runs_as_the_built_in_one_does()
    {
        using var scratch = new Scratch();
        Assert.That(Programs.Alone("examples").Output, Does.Contain("atm-no-room").And.Contain("phold-small"));
        string file = scratch.Write("mine.toml", Programs.Alone("examples", "atm-no-room").Output);
        Exit named = Programs.Alone("run", "atm-no-room", "--json");
        Assert.That(Programs.Alone("run", file, "--json").Answer, Is.EqualTo(named.Answer));
    }

    [Test]
    public void Empirical_values_can_come_from_a_file_beside_the_scenario()
    {
        using var scratch = new Scratch();
        scratch.Write("gaps.csv", "id,gap\n1,0.5\n2,1.5\n3,4\n");
        const string Scenario = "model = 'atm'\nend = 1e4\nservice_time = 1\nbuffer = 2\n"
            + "[[sources]]\ngap = { dist = 'empirical', file = 'gaps.csv', column = 'gap' }";
        string file = scratch.Write("s.toml", Scenario);
        const string Listing = "sources.gap={ dist = 'empirical', values = [0.5, 1.5, 4] }";
        string listed = Programs.Alone("run", file, "--json", "--set", Listing).Answer;
        Assert.That(Programs.Alone("run", file, "--json").Answer, Is.EqualTo(listed));
        Assert.That(Programs.Alone("run", file, "--json", "--set", "sources.gap.column=2").Answer, Is.EqualTo(listed));
        Exit misspelt = Programs.Alone("run", file, "--set", "sources.gap.column=gaps");
        Assert.That(misspelt.Error, Does.Contain("has no column 'gaps'. Did you mean 'gap'?"));
    }

    [TestCase("run nothing-here", "There is no file or example 'nothing-here'")]
    [TestCase("run atm8", "Did you mean 'atm-8'?")]
    [TestCase("run /", "is a folder")]
    [TestCase("rnu atm-8", "Unknown command 'rnu'. Did you mean 'run'?")]
    [TestCase("run atm-8 --jsno", "Unknown option '--jsno'. Did you mean '--json'?")]
    [TestCase("run atm-8 --protocol windw", "Did you mean 'window'?")]
    [TestCase("run atm-8 --threads 0", "--threads must be a whole number")]
    [TestCase("run atm-8 --threads", "--threads")]
    [TestCase("run atm-8 --set buffer=0", "buffer: must be")]
    [TestCase("run atm-8 --out /dev/null/out", "cannot write there")]
    [TestCase("run phold-small --protocol relaxation", "This model runs under sequential")]
    [TestCase("examples atm", "There is no example 'atm'")]
    [Category("Wide")]
    public void Bad_input_exits_2_with_one_line(string arguments, string message)
    {
        Exit exit = Programs.Alone(arguments.Split(' '));
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains(message));
    }

    [TestCase("SLURM_STEP_NUM_TASKS", "srun --mpi=pmi2")]
    [TestCase("PMI_SIZE", "MPI sees a world of 1")]
    public void A_launch_of_four_tasks_that_are_each_alone_is_refused(string taskCountVariable, string remedy)
    {
        Exit exit = Child.Run([Programs.Product], (taskCountVariable, "4"));
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains(remedy));
    }

    [Test]
    public void Compare_runs_every_protocol_that_applies()
    {
        JsonNode comparison = Programs.Alone("compare", "atm-mixed", "--set", "end=1e5", "--json").Json;
        var protocols = comparison["results"]!.AsArray().Select(result => $"{result!["protocol"]}");
        Assert.That(protocols, Is.EqualTo(new[] { "sequential", "null-message", "window", "time-warp", "relaxation" }));
        Assert.That((bool)comparison["agree"]!);
    }

    [Test]
    public void Compare_remarks_once_on_a_link_without_lookahead()
    {
        Exit compared = Programs.Alone("compare", "phold-zero", "--set", "end=1", "--threads", "2");
        Assert.That(compared.Error.Split('\n'), Has.One.Contains("has no lookahead"));
    }

    [Test]
    public void Compare_exits_1_for_a_model_that_is_not_repeatable()
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", "model = 'faulty'\nfault = 'global'\nend = 100\ntick = 1");
        Exit exit = Child.Run([Programs.WithTestModels, "compare", scenario]);
        Assert.That(exit.Code, Is.EqualTo(1));
        Assert.That(exit.Output, Does.Contain("DIFFERS"));
        Assert.That(exit.Error, Does.Contain("The first to record something else is LP 6 at time 40."));
    }

    [Test]
    [Category("Slow")]
    public void A_long_run_reports_progress_and_stops_at_its_wall_budget()
    {
        Exit exit = Programs.Alone("run", "atm-8", "--set", "end=1e12", "--max-wall", "3", "--json");
        Assert.That((exit.Code, $"{exit.Json["status"]}"), Is.EqualTo((3, "stopped")));
        Assert.That(exit.Error, Does.Match(@"\[rank 0\] information: At time .* to go"));
    }
}
