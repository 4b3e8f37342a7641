using System.Text.Json.Nodes;

namespace Pdes.Hosting.Tests;

/// <summary>The built program on runs whose intervals are easily wrong.</summary>
public sealed class TrustTests
{
    // The first truth is from an exact run of 1e7; the others are from theory.
    [TestCase("recurrent-bias", "a.loss_probability", 0.00744, "--protocol recurrent-state --precision 0.1")]
    [TestCase(
        "replications-bias", "a.mean_response", 3.038,
        "--protocol replications --precision 0.02 --precision-of a.mean_response")]
    [TestCase("one-day", "s.mean_wait", 4.3, "--repeat 400")]
    [Category("Wide")]
    public void A_bias_that_can_be_removed_is(string name, string metric, double truth, string options)
    {
        JsonNode estimate = Run(name, options).Json["metrics"]![metric]!;
        (double low, double high) = ((double)estimate["low"]!, (double)estimate["high"]!);
        Assert.That((bool)estimate["trusted"]!);
        Assert.That((double)estimate["value"]!, Is.EqualTo(truth).Within(high - low));
        Assert.That(high - low, Is.LessThan(0.25 * truth));
    }

    [TestCase("one-day", "s.mean_wait", "--protocol replications", "--repeat")]
    [TestCase("overload-not-in-result", "s.mean_wait", "", "no steady state")]
    [TestCase("overload-not-in-result", "s.mean_response", "--set stations.servers=16", "Run longer")]
    [TestCase("overload-precision", "a.mean_response", "--precision 0.2", "precision was not reached")]
    [TestCase("long-memory", "utilization", "", "infinite variance")]
    [Category("Wide")]
    public void Any_other_is_marked_and_explained(string name, string metric, string options, string advice)
    {
        JsonNode result = Run(name, options).Json;
        Assert.That((bool)result["metrics"]![metric]!["trusted"]!, Is.False);
        Assert.That(Notes(result), Does.Contain(advice));
    }

    [Test]
    public void A_mark_and_its_warning_are_in_every_output_and_survive_a_resume()
    {
        using var scratch = new Scratch();
        string scenario = PathOf("overload-precision");
        Exit run = Programs.Alone(
            "run", scenario, "--set", "end=1e4", "--checkpoint", scratch["saved"], "--out", scratch["run"]);
        string table = run.Output;
        Exit sweep = Programs.Alone(
            "sweep", scenario, "--vary", "stations.service.mean=0.3,1.2", "--out", scratch["sweep"]);
        string swept = sweep.Output;
        string[] pages = [File.ReadAllText(scratch["run/report.html"]), File.ReadAllText(scratch["sweep/report.html"])];
        var everywhere = pages.Append(table).Append(swept);
        Assert.That(everywhere, Has.All.Contain("(not trusted)").And.All.Contain("offered load of 1.2"));
        Assert.That(pages, Has.All.Contain(">not trusted</text>"));
        string[] metrics = File.ReadAllLines(scratch["run/metrics.csv"]);
        Assert.That(metrics, Has.One.StartWith("a.mean_wait,").And.One.Match("^a.mean_wait,.*,false$"));
        var doubted = File.ReadAllLines(scratch["sweep/sweep.csv"])
            .Select(row => row.Contains("offered load", StringComparison.Ordinal));
        Assert.That(doubted, Is.EqualTo(new[] { false, false, true }));
        Exit resumed = Programs.Alone("resume", scratch["saved"], "--set", "end=2e4", "--json");
        Assert.That(Notes(resumed.Json), Does.Contain("offered load of 1.2"));
    }

    [TestCase("jackson", "end=2000")]
    [TestCase("atm-mixed", "end=2000")]
    [TestCase("routers", "end=1.1")]
    [TestCase("time-horizon", "steps=4")]
    [Category("Wide")]
    public void Repeats_give_one_answer_on_any_number_of_ranks(string example, string key)
    {
        string[] run = ["run", example, "--set", key, "--repeat", "70", "--json"];
        Exit alone = Programs.Alone([.. run, "--threads", "1"]);
        Assert.That(Programs.OnMpi(3, run).Answer, Is.EqualTo(alone.Answer));
        Assert.That((int)alone.Json["repeats"]!, Is.EqualTo(70));
    }

    [Test]
    [Category("Slow")]
    public void Repeats_stop_at_a_precision_and_go_on_from_a_checkpoint()
    {
        using var scratch = new Scratch();
        const string Options = "--repeat 100000 --precision 0.01";
        Exit unbroken = Run("one-day", Options);
        Assert.That((int)unbroken.Json["repeats"]!, Is.InRange(1000, 50_000));
        Exit stopped = Run("one-day", $"{Options} --checkpoint {scratch.Folder} {string.Join(' ', Programs.OneStep)}");
        Assert.That(stopped.Code, Is.EqualTo(3));
        Assert.That(Programs.Alone("resume", scratch.Folder, "--json").Answer, Is.EqualTo(unbroken.Answer));
    }

    [Test]
    [Category("Slow")]
    public void A_pilot_that_is_stopped_again_and_again_comes_to_the_same_answer()
    {
        using var scratch = new Scratch();
        string[] run = ["run", "cqn", "--set", "warmup=auto", "--set", "switches=500", "--set", "end=2200", "--json"];
        Exit exit = Programs.Alone([.. run, "--checkpoint", scratch.Folder, .. Programs.OneStep]);
        bool saysWhere = Notes(exit.Json).Contains("stopped in the pilot", StringComparison.Ordinal);
        Assert.That((exit.Code, saysWhere), Is.EqualTo((3, true)));
        for (int threads = 1; threads <= 3; threads++)
        {
            Exit leg = Programs.Alone(["resume", scratch.Folder, .. Programs.OneStep, "--threads", $"{threads}"]);
            Assert.That(leg.Code, Is.EqualTo(3));
        }

        Assert.That(Programs.Alone("resume", scratch.Folder, "--json").Answer, Is.EqualTo(Programs.Alone(run).Answer));
    }

    [TestCase("2000", true)]
    [TestCase("35000", false)]
    [Category("Wide")]
    public void An_extended_run_says_if_its_warmup_might_have_been_another(string firstEnd, bool isNoted)
    {
        using var scratch = new Scratch();
        Run("auto-warmup-resume", $"--set end={firstEnd} --checkpoint {scratch.Folder}");
        Exit extended = Programs.Alone("resume", scratch.Folder, "--set", "end=40000", "--json");
        Assert.That(Notes(extended.Json).Contains("may choose another", StringComparison.Ordinal), Is.EqualTo(isNoted));
        Assert.That(extended.Answer == Run("auto-warmup-resume", "").Answer, Is.EqualTo(!isNoted));
        Assert.That(Notes(Programs.Alone("resume", scratch.Folder, "--json").Json), Is.EqualTo(Notes(extended.Json)));
    }

    [TestCase("--repeat 5 --protocol recurrent-state", "does not go with --protocol recurrent-state")]
    [TestCase("--repeat 5 --segments 4", "does not go with --segments")]
    [TestCase("--repeat 0", "--repeat must be a whole number")]
    public void What_does_not_go_with_repeats_is_refused(string options, string cause) =>
        Assert.That(Run("one-day", options).Error, Does.Contain(cause));

    static string PathOf(string name) =>
        Path.Combine(Repository.Root, "tests", "Pdes.Hosting.Tests", "trust", $"{name}.toml");

    static Exit Run(string name, string options) =>
        Programs.Alone(["run", PathOf(name), "--json", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    static string Notes(JsonNode result) => string.Join('\n', result["notes"]!.AsArray());
}
