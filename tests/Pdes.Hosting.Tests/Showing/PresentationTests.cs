using System.Text;
using System.Text.Json.Nodes;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using Pdes.Hosting.Results;
using Pdes.Hosting.Tests.Library;

namespace Pdes.Hosting.Tests.Showing;

/// <summary>Highlights, times, periods and the network, from a model to the files and the screen.</summary>
public sealed class PresentationTests
{
    // Six calls an hour of 5 min each keep one agent busy for half of the first hour, and two a quarter of the second.
    const string Shifts = """
        model = "queueing"
        warmup = "2h"
        end = "42h"
        [[stations]]
        name = "desk"
        arrivals = "10min"
        service = "5min"
        answer_within = "20s"
        servers = { counts = [1, 2], every = "1h" }
        """;

    const string RandomDay = """
        model = "queueing"
        end = "2h"
        [[stations]]
        name = "desk"
        arrivals = { rates = [30, 90], every = "1h", per = "1h" }
        service = { dist = "exponential", mean = "20s" }
        delay = "1s"
        routes = { back = 0.5 }
        [[stations]]
        name = "back"
        service = "10s"
        """;

    const string RareLoss = """
        model = "queueing"
        end = "20d"
        [[stations]]
        name = "desk"
        capacity = 100
        arrivals = { dist = "exponential", mean = "2min" }
        service = { dist = "exponential", mean = "1min" }
        patience = { dist = "exponential", mean = "3min" }
        """;

    [Test]
    [Category("Slow")]
    public void Shifts_traced_by_hand_reach_the_terminal_the_files_and_the_page()
    {
        using var scratch = new Scratch();
        string shown = Run("run", scratch.Write("day.toml", Shifts), "--out", scratch["out"]).Output;
        Assert.That(shown, Does.Match(@"at time 1\.75 d\n.*\n│ in short .*\n.*\n│ desk\.service_level +│ +1 │"));
        Assert.That(shown, Does.Match(@"desk\.mean_response +│ +5 min │"));
        Assert.That(shown, Does.Match(@"│ 60min to 120min +│ +6\.00 │ +0 │ +1\.00 │ +0\.250 │"));

        string[] rows = File.ReadAllLines(scratch["out/periods.csv"]);
        Assert.That(rows[0], Is.EqualTo("place,from,to,measure,value,low,high,trusted"));
        Assert.That(rows, Has.Length.EqualTo(1 + 2 * 6).And.One.StartsWith("desk,0,3600,utilization,0.5,"));

        JsonNode result = JsonNode.Parse(File.ReadAllText(scratch["out/result.json"]))!;
        JsonNode response = result["metrics"]!["desk.mean_response"]!;
        Assert.That((double?)response["value"], Is.EqualTo(300).Within(1e-9));
        Assert.That(((bool?)response["is_time"], (string?)result["time_unit"]), Is.EqualTo((true, "s")));
        Assert.That((double?)result["network"]!["nodes"]![0]!["load"], Is.EqualTo(1 / 3.0).Within(1e-9));

        string page = File.ReadAllText(scratch["out/report.html"]);
        Assert.That(page, Does.Contain("utilization by period").And.Contain(">33%<").And.Contain(">5 min<"));
        File.Delete(scratch["out/report.html"]);
        Run("report", scratch["out"]);
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Is.EqualTo(page));

        Run("run", scratch["day.toml"], "--set", "stations.desk.servers=1", "--out", scratch["out"]);
        Assert.That(scratch["out/periods.csv"], Does.Not.Exist);
        Assert.That(File.ReadAllLines(scratch["out/earlier-1/periods.csv"]), Is.EqualTo(rows));
    }

    [Test]
    [Category("Slow")]
    public void Units_outlast_a_checkpoint_and_reach_sweeps_and_searches()
    {
        using var scratch = new Scratch();
        string day = scratch.Write("day.toml", Shifts);
        Run("run", day, "--checkpoint", scratch["saved"]);
        Assert.That(Run("resume", scratch["saved"], "--set", "end=360000").Output, Does.Contain(" 5 min │"));

        string sweep = Run("sweep", day, "--set", "stations.desk.service=11min", "--vary", "seed=1,2",
            "--out", scratch["sweep"]).Output;
        Assert.That(sweep, Does.Contain("desk.service_level"));
        Assert.That(File.ReadAllText(scratch["sweep/report.html"]), Does.Contain("desk.mean_response (min)"));

        string size = Run("size", day, "stations.desk.servers", "--set", "stations.desk.servers=1",
            "--at-most", "desk.mean_response=6min").Output;
        Assert.That(size, Does.Contain("at most 6 min: 1").And.Contain(" 5 min │"));
    }

    [Test]
    public void Repeats_give_each_period_the_interval_of_a_poisson_count()
    {
        const int Days = 400;
        SimulationResult result = Simulate(RandomDay, new() { Repeat = Days, Threads = 2 });
        PeriodResult[] periods = [.. result.Periods.Where(one => one is { Place: "desk", Measure.Name: "arrivals" })];
        Assert.That(periods.Select(period => period.To), Is.EqualTo((double[])[3600, 7200]));
        foreach ((PeriodResult period, double mean) in periods.Zip([30.0, 90.0]))
        {
            double error = Math.Sqrt(mean / Days);
            Assert.That(period.Measure.Value, Is.EqualTo(mean).Within(4 * error));
            Assert.That(period.Measure.High - period.Measure.Low, Is.InRange(2.5 * error, 7 * error));
        }
    }

    [Test]
    public void Every_exact_protocol_shows_the_same()
    {
        string Shown(ProtocolKind protocol, int threads)
        {
            JsonNode result = Json(RandomDay.Replace("2h", "10d", StringComparison.Ordinal), protocol, threads);
            string[] fields = ["highlights", "periods", "network"];
            return string.Concat(fields.Select(name => result[name]!.ToJsonString()));
        }

        string sequential = Shown(ProtocolKind.Sequential, 1);
        Assert.That(Shown(ProtocolKind.Window, 2), Is.EqualTo(sequential));
        Assert.That(Shown(ProtocolKind.TimeWarp, 3), Is.EqualTo(sequential));
    }

    [Test]
    public void A_loss_too_rare_to_trust_does_not_lead_the_page()
    {
        Block[] page = PageOf(Simulate(RareLoss));
        IEnumerable<string> leading = page.OfType<Answers>().First().All.Select(answer => answer.Label);
        Assert.That(leading, Is.EqualTo((string[])["desk.renege_probability", "desk.mean_wait"]));
        Assert.That(page.OfType<Aside>().Select(aside => aside.Text), Has.One.Contains("--protocol splitting"));
    }

    [Test]
    public void What_a_precision_goes_by_comes_first()
    {
        Block[] page = PageOf(Simulate(RareLoss, new() { Precision = 0.5, PrecisionOf = "desk.utilization" }));
        Assert.That(page.OfType<Answers>().First().All[0].Label, Is.EqualTo("desk.utilization"));
    }

    [Test]
    public void Splitting_is_not_suggested_to_a_model_that_it_refuses()
    {
        SimulationResult result = Simulate(RareLoss + "\nservers = { counts = [1, 2], every = '1h' }");
        Assert.That(result.Notes, Has.One.EndsWith("probability: run longer.").And.None.Contains("splitting"));
    }

    [Test]
    public void A_model_without_any_of_it_has_none_of_the_fields()
    {
        SimulationResult result = Desks.Simulator.Simulate(Desks.Scenario.With("end", 20));
        Assert.That(result.ToJson(), Does.Not.Match("highlights|periods|network|_unit|is_time"));
        Assert.That(PageOf(result).OfType<Answer>().First().Label, Is.EqualTo("mean_wait"));
    }

    [TestCase(60, 60)]
    [TestCase(61, 0)]
    public void A_large_network_is_only_counted(int stations, int drawn)
    {
        IEnumerable<string> tables = Enumerable.Range(0, stations)
            .Select(index => $"[[stations]]\nname = 's{index}'\narrivals = 2\nservice = 1\n");
        SimulationResult result = Simulate("model = 'queueing'\nend = 10\n" + string.Concat(tables));
        Block[] page = PageOf(result);
        Assert.That(page.OfType<Network>().Sum(network => network.Nodes.Count), Is.EqualTo(drawn));
        IEnumerable<string> sentences = page.OfType<Prose>().Select(prose => prose.Text);
        Assert.That(sentences, Has.Exactly(drawn == 0 ? 1 : 0).Contains($"{stations} nodes is not drawn"));
    }

    [Test]
    public void A_models_mistakes_are_notes_and_cost_only_themselves()
    {
        Simulator simulator = new Simulator().AddModel("careless", _ => new Careless());
        SimulationResult result = simulator.Simulate(ScenarioSource.OfModel("careless").With("end", 1));
        Assert.That(result.Notes, Has.One.Contains("highlights 'wiat'").And.One.Contains("runs from 2 to 1"));
        Assert.That(result.Notes, Has.One.Contains("an edge at 'b', which is no node"));
        var empty = new MetricResult("wait", Value: null, Low: null, High: null, IsTrusted: null);
        Assert.That(result.Periods.Single(), Is.EqualTo(new PeriodResult("a", 0, 1, empty)));

        Block[] page = PageOf(result);
        Assert.That(page.OfType<Answers>().First().All.Single().Value, Is.EqualTo("90"));
        Assert.That(Html.Page([new("", page)]), Does.Contain("No period has a value").And.Contain(">out<"));
    }

    static Exit Run(params string[] arguments)
    {
        Exit exit = Child.Run([Programs.WithTestModels, .. arguments]);
        Assert.That(exit.Code, Is.Zero, exit.Error);
        return exit;
    }

    static SimulationResult Simulate(string toml, SimulationOptions? options = null) =>
        Desks.Simulator.Simulate(ScenarioSource.FromToml(toml), options ?? new() { Threads = 1 });

    static JsonNode Json(string toml, ProtocolKind protocol, int threads) =>
        JsonNode.Parse(Simulate(toml, new() { Protocol = protocol, Threads = threads }).ToJson())!;

    static Block[] PageOf(SimulationResult result) =>
        [.. new RunReport(ResultReader.Read(Encoding.UTF8.GetBytes(result.ToJson()))).Blocks()];

    sealed class Careless : Model<int>
    {
        protected override void Build(Layout<int> layout) => layout.Add(1, _ => new Idle());

        protected internal override void Summarize(Report report)
        {
            report.AddTime("wait", new(90));
            report.Highlight("wiat");
            report.Highlight("wait");
            report.Highlight("wait");
            report.AddPeriod("a", 0, 1, "wait", new(double.NaN), isTime: true);
            report.AddPeriod("a", 2, 1, "wait", new(1), isTime: true);
            report.AddNode("a", double.NaN, "");
            report.AddEdge("a", "b", "");
            report.AddEdge("a", null, "");
        }
    }

    readonly struct Idle : IProcess<int>
    {
        public void Handle(in int message, ref Context<int> sim) => sim.Digest(message);
    }
}
