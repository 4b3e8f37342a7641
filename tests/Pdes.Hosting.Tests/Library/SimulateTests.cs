using System.Globalization;
using System.Text.Json.Nodes;
using Pdes.Running;
using Pdes.Wording;

namespace Pdes.Hosting.Tests.Library;

[NonParallelizable]
public sealed class SimulateTests
{
    static readonly ScenarioSource Day = Desks.Scenario.With("end", 20).With("tick", 1);
    static readonly ScenarioSource Endless = CallScript.Ring.With("end", 1e15);

    static Simulator Simulator => Desks.Simulator;

    [Test]
    public void The_result_is_the_one_traced_by_hand([Values(1, 3)] int threads)
    {
        // Arrivals at 2, 5, 8 and 11 are served from 2, 7, 12 and 17.
        List<string> lines = [];
        var options = new SimulationOptions { Threads = threads, Protocol = ProtocolKind.Window, Print = lines.Add };
        SimulationResult result = Simulator.Simulate(Day.With("talks", true), options);
        Assert.That(result["served"], Is.EqualTo(new MetricResult("served", 4, null, null, null)));
        Assert.That(result.ValueOf("mean_wait"), Is.EqualTo((0 + 2 + 4 + 6) / 4.0));
        Assert.That(result["mean_wait"].IsTrusted, Is.False);
        Assert.That(lines, Is.EqualTo(((int[])[2, 7, 12, 17]).Select(time => $"LP 1 at time {time}: next")));
        Assert.That(result.Curve("line").Y.ToArray(), Is.EqualTo((double[])[2.5, 3.5]));
        Assert.That((result.IsComplete, result.TimeReached), Is.EqualTo((true, 20.0)));
        Assert.That((result.Protocol, result.Ranks), Is.EqualTo((ProtocolKind.Window, threads)));
        Assert.That(result.Events, Is.EqualTo(6 + 6 + 3 + 3));
        Assert.That(() => result["meanwait"], Throws.TypeOf<KeyNotFoundException>().With.Message.Contain("mean_wait"));
    }

    [TestCase("--repeat", "3")]
    [TestCase("--precision", "0.2")]
    [Category("Wide")]
    public void A_file_gives_what_the_command_line_does(string flag, string value)
    {
        string file = Path.Combine(Repository.Root, "tests/Pdes.Release.Tests/d7ef5c9/scenarios/closed.toml");
        Exit exit = Child.Run([Programs.WithTestModels, "run", file, "--json", "--set", "seed=5", flag, value]);
        SimulationOptions options = flag == "--repeat" ? new() { Repeat = 3 } : new() { Precision = 0.2 };
        SimulationResult result = Simulator.Simulate(ScenarioSource.Named(file).With("seed", 5), options);
        Assert.That(Exit.AnswerOf(JsonNode.Parse(result.ToJson())!), Is.EqualTo(exit.Answer));
        foreach (MetricResult metric in result.Metrics)
            Assert.That(metric.High, Is.EqualTo((double?)exit.Json["metrics"]![metric.Name]!["high"]));
    }

    [Test]
    public void Values_arrive_as_they_were_set_in_any_culture()
    {
        const string Greeting = "1,5 \"a\" \\ = \n\u007f é 🙂";
        var commas = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        commas.NumberFormat.NumberDecimalSeparator = ",";
        commas.NumberFormat.NegativeSign = "~";
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = commas;
        try
        {
            ScenarioSource scenario = Desks.Scenario
                .With("end", TimeSpan.FromMilliseconds(20_500)).With("tick", 0.125).With("seed", long.MinValue)
                .With("gap.dist", "exponential").With("gap.mean", 1e19 / 3).With("greeting", Greeting);
            JsonNode read = JsonNode.Parse(Simulator.Simulate(scenario).ToJson())!["scenario"]!;
            Assert.That(((double)read["end"]!, (double)read["tick"]!), Is.EqualTo((20.5, 0.125)));
            Assert.That((long)read["seed"]!, Is.EqualTo(long.MinValue));
            Assert.That((double)read["gap"]!["mean"]!, Is.EqualTo(1e19 / 3));
            Assert.That((string)read["greeting"]!, Is.EqualTo(Greeting));
            Assert.That(CultureInfo.CurrentCulture, Is.SameAs(commas));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Test]
    public void Tables_built_in_code_are_those_of_the_text()
    {
        var simulator = new Simulator().AddModel("rows", keys =>
        {
            foreach (ScenarioKeys row in keys.Tables("row")) row.Numbers("sizes", min: 0, max: 9);
            return Desks.Create(keys);
        });
        var text = ScenarioSource.FromToml("model='rows'\nend=9\nservice=5\n[[row]]\nsizes=[1,2.5]\n[[row]]\nsizes=3");
        var code = ScenarioSource.OfModel("rows").With("end", 9).With("service", 5)
            .WithTables("row", 2).With("row.sizes", 3).With("row.0.sizes", [1, 2.5]);
        Assert.That(Resolved(code), Is.EqualTo(Resolved(text)));

        string Resolved(ScenarioSource source) => $"{JsonNode.Parse(simulator.Simulate(source).ToJson())!["scenario"]}";
    }

    [TestCase("fault", "event", 1)]
    [TestCase("fault", "output", 1)]
    [TestCase("ennd", "soon", 2)]
    public void An_exception_has_the_message_of_the_command_line(string key, string value, int code)
    {
        using var scratch = new Scratch();
        string file = scratch.Write("ring.toml", "model = 'faulty'\nfault = 'none'\nend = 100\ntick = 1");
        Exit exit = Child.Run([Programs.WithTestModels, "run", file, "--set", $"{key}=\"{value}\""]);
        ScenarioSource scenario = ScenarioSource.Named(file).With(key, value);
        var thrown = Assert.Catch<SimulationException>(() => Simulator.Simulate(scenario))!;
        Assert.That(exit.Code, Is.EqualTo(code));
        Assert.That(thrown is SimulationInputException, Is.EqualTo(code == 2));
        string call = $"With(\"{key}\", \"{value}\")";
        string inCode = exit.Error.Replace($"--set {key}=\"{value}\"", call, StringComparison.Ordinal);
        Assert.That(inCode, Does.Contain($"error: {thrown.Message}"));
    }

    [Test]
    public void A_built_in_scenario_says_where_it_looked_for_a_file()
    {
        Simulator simulator = new Simulator()
            .AddModel("shop", keys => throw new InvalidOperationException($"{keys.Graph("roads").NodeCount} nodes"))
            .AddExamples(typeof(SimulateTests).Assembly);
        Assert.That(
            () => simulator.Simulate("roadless"),
            Throws.Exception.Message.Contains($"'roads.csv' in the working folder, '{Environment.CurrentDirectory}'"));
    }

    [Test]
    public void Bad_options_are_refused()
    {
        SimulationOptions[] all =
        [
            new() { Threads = 0 }, new() { Repeat = 0 }, new() { Precision = double.NaN }, new() { PrecisionOf = "x" },
            new() { MaxWall = TimeSpan.Zero }, new() { Protocol = (ProtocolKind)99 },
            new() { Protocol = ProtocolKind.Relaxation }, new() { Precision = 0.1, PrecisionOf = "x" },
        ];
        foreach (SimulationOptions options in all)
            Assert.Throws<SimulationInputException>(() => Simulator.Simulate(Day, options), $"{options}");
        Assert.Throws<SimulationInputException>(() => Simulator.Simulate("no-such-file.toml"));
    }

    [Test]
    public void Every_protocol_has_its_kind() => Assert.That(
        Enum.GetValues<ProtocolKind>().Select(kind => Names.Kebab(kind)),
        Is.EquivalentTo(Protocols.Offered.Select(protocol => protocol.Name).Append(Protocols.Auto)));

    [Test]
    public void Cancelling_throws_and_a_time_limit_returns([Values(1, 3)] int threads)
    {
        using var cancellation = new CancellationTokenSource(TimeSpan.FromMilliseconds(50));
        var options = new SimulationOptions { Threads = threads };
        var thrown = Assert.Throws<OperationCanceledException>(
            () => InTime(() => Simulator.Simulate(Endless, options, cancellation.Token)))!;
        Assert.That(thrown.CancellationToken, Is.EqualTo(cancellation.Token));

        options = options with { MaxWall = TimeSpan.FromMilliseconds(50) };
        Assert.That(InTime(() => Simulator.Simulate(Endless, options)).IsComplete, Is.False);
    }

    [Test]
    public void Calls_at_once_give_the_answers_of_calls_in_turn()
    {
        ScenarioSource random = Day.With("end", 2000).With("gap.dist", "exponential").With("gap.mean", 6);
        string[] inTurn = [.. Enumerable.Range(0, 16).Select(Digest)];
        string[] atOnce = InTime(() => Enumerable.Range(0, 16).AsParallel().AsOrdered().Select(Digest).ToArray());
        Assert.That(atOnce, Is.EqualTo(inTurn).And.Unique);

        string Digest(int seed) => Simulator.Simulate(random.With("seed", seed), new() { Threads = 2 }).Digest;
    }

    [Test]
    public void Calls_print_nothing_and_keep_nothing()
    {
        Exit exit = Child.Run([Programs.WithTestModels, CallScript.Command, "measure:200:1", "measure:1000:1"]);
        string[] lines = exit.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.That((exit.Code, exit.Error, lines.Length), Is.EqualTo((0, "", 2)));
        Assert.That(Figure("kilobytes"), Is.LessThan(16_000));
        Assert.That(Figure("threads"), Is.LessThan(10));
        Assert.That(Figure("files"), Is.LessThan(10));

        int Figure(string name) =>
            int.Parse(lines[1].Split(' ').SkipWhile(word => word != name).ElementAt(1), CultureInfo.InvariantCulture);
    }

    static T InTime<T>(Func<T> call) => Task.Run(call).WaitAsync(TimeSpan.FromMinutes(1)).GetAwaiter().GetResult();
}
