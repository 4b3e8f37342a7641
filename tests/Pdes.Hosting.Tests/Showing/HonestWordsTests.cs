using System.Text.Json.Nodes;
using Pdes.Hosting.Tests.Migrating;
using Pdes.Testing.Models;

namespace Pdes.Hosting.Tests.Showing;

/// <summary>What is shown must not mislead.</summary>
[NonParallelizable]
public sealed class HonestWordsTests
{
    [Test]
    [Category("Wide")]
    public void Every_command_has_help(
        [Values("run", "size", "sweep", "compare", "resume", "report", "examples", "doctor", "reproduce")]
        string command,
        [Values("--help", "-h")] string flag)
    {
        Exit exit = Programs.Alone(command, flag);
        Assert.That((exit.Code, exit.Error), Is.EqualTo((0, "")));
        Assert.That(exit.Output, Does.Contain("Usage:").And.Contain(command));
    }

    [Test]
    public void Help_comes_before_a_complaint_about_the_options() =>
        Assert.That(Programs.Alone("run", "--records", "--help").Output, Does.Contain("Usage:"));

    [Test]
    public void A_run_that_is_too_short_to_time_has_no_speed_up()
    {
        Assert.That(Studies.Compare.Comparison.SpeedUp(sequentialSeconds: 0.008, seconds: 0.0007), Is.Null);
        Assert.That(Studies.Compare.Comparison.SpeedUp(sequentialSeconds: 3, seconds: 2), Is.EqualTo(1.5));

        using var scratch = new Scratch();
        Programs.Alone("compare", "phold-small", "--set", "end=1", "--out", scratch.Folder);
        JsonNode saved = JsonNode.Parse(File.ReadAllText(scratch["compare.json"]))!;
        Assert.That(PageIfEachTook(0.008), Does.Contain("only for runs of").And.Not.Contain("<svg"));
        Assert.That(PageIfEachTook(2), Does.Contain("<svg").And.Not.Contain("only for runs of"));

        string PageIfEachTook(double seconds)
        {
            foreach (JsonNode? result in saved["results"]!.AsArray()) result!["engine"]!["run_seconds"] = seconds;
            scratch.Write("compare.json", saved.ToJsonString());
            Programs.Alone("report", scratch.Folder);
            return File.ReadAllText(scratch["report.html"]);
        }
    }

    [TestCase(0.8, false)]
    [TestCase(1.2, true)]
    public void An_overloaded_model_is_told_so_and_not_to_run_longer(double load, bool grows)
    {
        // Lindley's recursion, with a job every 100 ticks.
        Model Queue(ScenarioKeys keys) => new Scripted
        {
            Count = 1,
            Start = (ref sim, _) => sim.Send(sim.Self, 100, 0),
            Handle = (_, ref wait, ref sim, model) =>
            {
                sim.Observe(model.Samples, wait);
                wait = Math.Max(0, wait + sim.Random.Next((int)(200 * load)) - 100);
                sim.Send(sim.Self, 100, 0);
            },
        };

        string notes = string.Join(' ', Runs.Run(Queue, end: 1e6, new()).Notes);
        Assert.That(notes.Contains("grow without end", StringComparison.Ordinal), Is.EqualTo(grows));
        Assert.That(notes, Does.Not.Contain("longer"));
    }

    [Test]
    public void An_interval_for_a_wait_stays_above_zero([Values(2, 3, 8)] int repeats)
    {
        var simulator = new Simulator().AddModel("m", _ => new Shed());
        IEnumerable<double?> lows = Enumerable.Range(1, 10)
            .Select(seed => ScenarioSource.OfModel("m").With("tick", 1).With("end", 2).With("seed", seed))
            .Select(scenario => simulator.Simulate(scenario, new() { Repeat = repeats, Threads = 1 })["wait"].Low);
        Assert.That(lows.OfType<double>(), Has.All.AtLeast(0).And.Some.Zero);
    }

    [Test]
    public void A_percentile_that_rests_on_one_episode_keeps_its_wide_interval() =>
        Assert.That(Runs.Run(_ => new OneBadSpell(), end: 1e4, new())["p99"].Low, Is.LessThan(80));

    [Test]
    public void Keys_that_differ_only_in_case_are_said_to_be_one()
    {
        Assert.That(() => Runs.Load("s = 1\nS = 2"), Throws.Exception.With.Message.Contains("letter case does not"));
        Assert.That(() => Runs.Load("s = 1\ns = 2"), Throws.Exception.With.Message.Contains("not valid TOML"));
    }

    [TestCase("tick = '1h'\nend = '20d'", "model time", "model time (d)")]
    [TestCase("tick = 1\nend = 20", "day", ">day<")]
    public void A_levels_curve_is_drawn_in_the_unit_of_the_other_charts(string times, string label, string drawn)
    {
        using var scratch = new Scratch();
        string scenario = scratch.Write("s.toml", $"model = 'm'\n{times}");
        Exit exit = new Build(() => new Shed()).Run("run", scenario, "--json", "--out", scratch["out"]);
        Assert.That($"{exit.Json["series"]!["stock"]!["x_label"]}", Is.EqualTo(label));
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain(drawn));
    }

    /// <summary>One wait, which is seldom long, and a stock that rises once.</summary>
    sealed class Shed : Model<byte>
    {
        public readonly SampleTally Waits;
        public readonly LevelTally Stock;

        public Shed() => (Waits, Stock) = (NewSampleTally(), NewLevelTally());

        protected override void Build(Layout<byte> layout) => layout.Add(1, _ => new Keeper());

        protected internal override void Summarize(Report report)
        {
            report.AddTime("wait", report[Waits.Sum].Per(report[Waits.Count]));
            report.Plot("stock", "day", report.Curve(Stock));
        }
    }

    /// <summary>Waits go round from 1 to 100, but for one hundredth of the run they are 1,000.</summary>
    sealed class OneBadSpell : Model<byte>
    {
        public readonly Histogram Waits;

        public OneBadSpell() => Waits = NewHistogram();

        protected override void Build(Layout<byte> layout) => layout.Add(1, _ => new Waiter());

        protected internal override void Summarize(Report report) => report.Add("p99", report.Percentile(Waits, 0.99));
    }

    readonly struct Waiter : IProcess<byte>
    {
        public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

        public void Handle(in byte message, ref Context<byte> sim)
        {
            long wait = sim.Now is >= 5150 and < 5250 ? 1000 : 1 + sim.Now % 100;
            sim.Count(sim.Model<OneBadSpell>().Waits, wait, sim.Now);
            sim.Send(sim.Self, 1, 0);
        }
    }

    readonly struct Keeper : IProcess<byte>
    {
        public void Start(ref Context<byte> sim) => sim.Send(sim.Self, 1, 0);

        public void Handle(in byte message, ref Context<byte> sim)
        {
            sim.Observe(sim.Model<Shed>().Waits, sim.Random.Next(4) == 0 ? 1000 : 1);
            sim.Change(sim.Model<Shed>().Stock, 1);
        }
    }
}
