using System.Globalization;
using System.Text.RegularExpressions;
using Pdes.Testing.Coverage;

namespace Pdes.Hosting.Tests.Fitting;

/// <summary>Traces with <c>fit = true</c>, drawn from sources whose losses are known.</summary>
public sealed class FittedSourceTests
{
    const string Trace = "file = 'trace.csv', column = 1, fit = true";
    const string Loss = "loss_probability";

    static readonly Simulator Simulator = new Simulator().AddModels(Runs.Models);

    static readonly Dictionary<string, string> Scenarios = new()
    {
        ["cells"] =
            $"model = 'atm'\nservice_time = 0.5\nbuffer = 60\nsources = [{{ count = 8, trace = {{ {Trace} }} }}]",
        ["packets"] = $"model = 'atm'\nservice_time = 0.2\nbuffer = 150\n"
            + $"sources = [{{ count = 7, trace = {{ {Trace}, size = 2 }} }}, {{ gap = 4 }}]",
        ["port"] = "model = 'network'\nbuffer = 6000\nlinks = [{ from = 'a', to = 'b', rate = 1600, delay = 0 }]\n"
            + $"traffic = [{{ from = 'a', to = 'b', count = 8, trace = {{ {Trace}, size = 2 }} }}]",
        ["two ports"] = "model = 'network'\ndelay = 1\n"
            + "links = [{ from = 'a', to = 's', rate = 1e5 }, { from = 's', to = 'b', rate = 1600, buffer = 6000 }]\n"
            + $"traffic = [{{ from = 'a', to = 'b', count = 8, trace = {{ {Trace}, size = 2 }} }}]",
        ["station"] = "model = 'queueing'\nstations = [{ name = 's', capacity = 60, "
            + $"trace = {{ {Trace}, count = 8, service = 2, service_unit = '5ms' }} }}]",
        ["tandem"] = "model = 'queueing'\nlength = 5\nstations = [{ name = 'front', servers = 'unlimited', "
            + $"trace = {{ {Trace}, count = 8, service = 2, service_unit = '5ms' }}, routes = {{ s = 1 }} }}, "
            + "{ name = 's', capacity = 60, service = 'length', routes = { back = 1 } }, "
            + "{ name = 'back', service = 0.1 }]",
        ["mixed"] = "model = 'queueing'\nstations = [{ name = 's', capacity = 60, arrivals = 10, service = 0.5, "
            + $"trace = {{ {Trace}, count = 8, service = 2, service_unit = '5ms' }} }}]",
        ["shifts"] = "model = 'queueing'\nstations = [{ name = 's', capacity = 60, service = 0.5, "
            + $"servers = {{ counts = [1, 1], every = 1000 }}, trace = {{ {Trace}, count = 8 }} }}]",
    };

    [Test]
    public void Eight_fitted_sources_lose_what_the_true_ones_do([Values("cells", "shifts")] string scenario)
    {
        using Scratch scratch = With(new(Sources: 1), rows: 400_000);
        double truth =
            Simulator.Simulate(ScenarioSource.FromToml(Repository.Example("atm-8")).With("buffer", 60)).ValueOf(Loss);
        MetricResult found = LossOf(Simulator.Simulate(Scenario(scenario, scratch, end: 2e6)));
        Assert.That(found.IsTrusted, Is.True);
        Assert.That(truth, Is.InRange(found.Low!.Value, found.High!.Value));
        Assert.That(found.Value, Is.EqualTo(truth).Within(40).Percent);
    }

    [Test, Category("Slow")]
    public void A_long_log_of_a_Markov_queue_gives_its_loss_closely([Values(1, 2)] int seed)
    {
        var random = new Random(seed);
        double now = 0;
        double Draw(double mean) => -mean * Math.Log(1 - random.NextDouble());
        string Row(int _) =>
            string.Create(CultureInfo.InvariantCulture, $"{now += Draw(1):0.00000},{Draw(0.5):0.00000}");
        using var scratch = new Scratch();
        scratch.Write("trace.csv", string.Join('\n', Enumerable.Range(0, 500_000).Select(Row)));
        string text = "model = 'queueing'\nend = 2e6\n"
            + $"stations = [{{ name = 's', capacity = 6, trace = {{ {Trace}, service = 2 }} }}]";
        MetricResult found = LossOf(Simulator.Simulate(ScenarioSource.FromToml(text, scratch.Folder)));
        const double Truth = 1 / 127.0;
        Assert.That(found.Low, Is.LessThan(Truth));
        Assert.That(found.High, Is.GreaterThan(Truth));
        Assert.That(found.Value, Is.EqualTo(Truth).Within(12).Percent);
    }

    [Test]
    public void Every_protocol_and_rank_count_gives_one_answer([ValueSource(nameof(Names))] string scenario)
    {
        using Scratch scratch = With(new(Sources: 1), rows: 2000);
        ProtocolKind[] protocols = [ProtocolKind.Sequential, ProtocolKind.Window, ProtocolKind.TimeWarp];
        IEnumerable<string> digests = protocols.Select((protocol, index) => Simulator
            .Simulate(Scenario(scenario, scratch, end: 2e4), new() { Protocol = protocol, Threads = 1 + index })
            .Digest);
        Assert.That(digests.Distinct(), Has.One.Items);
    }

    /// <summary>Eight sources bring 1.2 jobs of 0.5 s a second, and the others a load of 0.05.</summary>
    [TestCase("tandem", 0.6)]
    [TestCase("mixed", 0.65)]
    public void A_fit_is_checked_at_the_load_of_the_station_that_loses_its_jobs(string scenario, double load)
    {
        using Scratch scratch = With(new(Sources: 1), rows: 100_000);
        string notes = string.Concat(Simulator.Simulate(Scenario(scenario, scratch, end: 1e4)).Notes);
        string said = Regex.Match(notes, @"at a load of ([\d.]+), its loss").Groups[1].Value;
        Assert.That(double.Parse(said, CultureInfo.InvariantCulture), Is.EqualTo(load).Within(0.03));
    }

    [Test, Category("Slow")]
    public void Splitting_agrees_with_a_plain_run(
        [Values("cells", "packets", "port", "two ports", "station")] string name)
    {
        using Scratch scratch = With(new(Sources: 1), rows: 20_000);
        (string key, int room) = name switch
        {
            "cells" => ("buffer", 170),
            "packets" => ("buffer", 400),
            "port" => ("buffer", 17_000),
            "two ports" => ("links.1.buffer", 17_000),
            _ => ("stations.s.capacity", 170),
        };
        ScenarioSource scenario = Scenario(name, scratch, end: 4e7).With(key, room);
        SimulationResult split =
            Simulator.Simulate(scenario, new() { Protocol = ProtocolKind.Splitting, Precision = 0.1 });
        Assert.That(split.ToJson(), Does.Match("\"verdict\": \"(split|gains_little)\""));
        Assert.That(LossOf(split).Value, Is.EqualTo(LossOf(Simulator.Simulate(scenario)).Value).Within(45).Percent);
    }

    /// <summary>The exact buffers come from <see cref="RareSubjects"/>, or from splitting the true sources.</summary>
    [Test, Category("Slow")]
    public void A_buffer_for_a_rare_loss_is_near_the_exact_one_or_is_marked()
    {
        (OnOffTrace Trace, int Count, int Exact)[] cases =
        [
            (new(1), 8, 478), (new(8), 1, 478), (new(1, Phases: 2), 8, 349),
            (new(1, HasConstantGaps: true), 8, 441), (new(8, HasConstantGaps: true), 1, 441),
        ];
        int seeds = int.TryParse(Environment.GetEnvironmentVariable("PDES_SEEDS"), out int asked) ? asked : 2;
        var trusted = new List<double>();
        var tries = from one in cases from seed in Enumerable.Range(1, seeds) select (one, seed);
        foreach (((OnOffTrace trace, int count, int exact), int seed) in tries)
        {
            using Scratch scratch = With(trace, rows: 300_000, seed);
            ScenarioSource scenario =
                Scenario("cells", scratch, end: 1e7).With("sources.count", count).With("buffer", 400);
            SizeAnswer size = Simulator.Size(scenario, "buffer", new StudyGoals().AtMost(Loss, 1e-9));
            TestContext.Out.WriteLine(
                $"{trace}, seed {seed}: {size.Value / exact:0.00} {(size.IsTrusted ? "" : "marked")}");
            if (size.IsTrusted) trusted.Add(size.Value!.Value / exact);
        }

        Assert.That(trusted, Has.Count.GreaterThan(cases.Length * seeds / 2).And.All.InRange(0.9, 1.4));
    }

    [Test]
    public void A_fit_that_misses_the_replay_is_marked()
    {
        using var scratch = new Scratch();

        // Each burst has just 40 cells, which no chain of 16 states can count.
        IEnumerable<double> times = Enumerable.Range(0, 8000).Select(cell => cell / 40 * 200 + cell % 40 * 0.01);
        scratch.Write("trace.csv", string.Join('\n', times.Select(time => $"{time:0.00},1")));
        SimulationResult result = Simulator.Simulate(
            Scenario("cells", scratch, end: 2e6).With("sources.count", 1).With("buffer", 39));
        Assert.That(LossOf(result).IsTrusted, Is.False);
        Assert.That(result.Notes, Has.One.Contains("misses the replay"));
    }

    [TestCase("t,n\n1,1\n2,1\n", "needs at least 200 rows")]
    [TestCase(null, "are at one time")]
    public void A_trace_that_cannot_be_fitted_is_refused(string? text, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("trace.csv", text ?? "t,n\n" + string.Concat(Enumerable.Repeat("5,1\n", 300)));
        Assert.That(
            () => Simulator.Simulate(Scenario("cells", scratch, end: 10)),
            Throws.TypeOf<SimulationInputException>().With.Message.Contains(message));
    }

    static IEnumerable<string> Names => Scenarios.Keys;

    static MetricResult LossOf(SimulationResult result) =>
        result.Metrics.First(metric => metric.Name is Loss or $"s.{Loss}");

    static ScenarioSource Scenario(string name, Scratch scratch, double end) =>
        ScenarioSource.FromToml(Scenarios[name], scratch.Folder).With("end", end);

    static Scratch With(OnOffTrace trace, int rows, int seed = 1)
    {
        var scratch = new Scratch();
        scratch.Write("trace.csv", trace.Text(rows, seed));
        return scratch;
    }
}
