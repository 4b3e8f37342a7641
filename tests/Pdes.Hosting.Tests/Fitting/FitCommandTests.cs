using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Pdes.Fitting;
using Pdes.Hosting.Input;
using Pdes.Hosting.Studies.Fit;
using Pdes.Scenarios;

namespace Pdes.Hosting.Tests.Fitting;

public sealed class FitCommandTests
{
    static readonly string[] Laws =
    [
        "'exponential', mean = 3", "'exponential', mean = 3, min = 1", "'uniform', min = 2, max = 5",
        "'uniform', min = 0, max = 1e-3", "'triangular', min = 1, mode = 2, max = 7",
        "'triangular', min = 0, mode = 4, max = 4", "'normal', mean = 100, sd = 1", "'normal', mean = 2, sd = 2",
        "'erlang', k = 3, mean = 2", "'gamma', mean = 4.1, cv = 0.45",
        "'gamma', mean = 1, cv = 2", "'hyperexponential', mean = 2, cv = 3", "'lognormal', mean = 240, cv = 0.8",
        "'lognormal', mean = 1, cv = 5", "'pareto', mean = 2, shape = 2.5", "'pareto', mean = 10, shape = 1.3",
        "'weibull', mean = 1, shape = 0.6", "'weibull', mean = 5e4, shape = 3",
    ];

    [Test]
    public void A_sample_gives_its_law_or_one_that_cannot_be_told_from_it([ValueSource(nameof(Laws))] string law)
    {
        const int Count = 5000;
        Distribution truth = LawOf(TomlTree.ParseValue($"{{ dist = {law} }}", "test"));
        FitResult fit = Fit(Draws(truth, Count, seed: 1));
        Assert.That(fit.GoodEnough, Is.True, fit.Verdict);
        Assert.That(fit.Notes, Has.None.Contains("depend on each other"));

        // Kolmogorov's bound for so many values, at 1%.
        double[] found = [.. Draws(LawOf(fit.Best), 20 * Count, seed: 2).Order()];
        double[] wanted = [.. Draws(truth, 20 * Count, seed: 3).Order()];
        double distance = wanted.Index().Max(
            one => Math.Abs(SortedArrayStatistics.EmpiricalCDF(found, one.Item) - (double)one.Index / wanted.Length));
        Assert.That(distance, Is.LessThan(1.63 / Math.Sqrt(Count)), fit.Toml);
    }

    [Test]
    public void Rounding_to_whole_seconds_does_not_hide_the_law() => Assert.That(
        Fit([.. Draws(Distribution.Lognormal(8, 0.6), 20_000, seed: 1).Select(value => Math.Round(value))]).Toml,
        Does.Contain("lognormal"));

    [Test]
    public void Two_humps_get_no_law_but_the_values_themselves()
    {
        double[] values =
        [
            .. Draws(Distribution.Normal(5, 1), 2000, 1).Zip(Draws(Distribution.Normal(20, 2), 2000, 2))
                .SelectMany(pair => new[] { pair.First, pair.Second }),
        ];
        FitResult fit = Fit(values);
        Assert.That((fit.GoodEnough, $"{fit.Best.Entries["dist"]}"), Is.EqualTo((false, "\"empirical\"")));
        Assert.That(Fit([.. Enumerable.Repeat(2.5, 20)]).Toml, Does.Contain("\"constant\", value = 2.5"));
    }

    [Test]
    public void Independent_rows_raise_no_alarm_and_bursts_and_daily_swings_do([Values(300, 5000, 200_000)] int count)
    {
        for (int seed = 0; seed < 300_000 / count; seed++)
            Assert.That(Dependence.Find(Draws(Distribution.Pareto(2, 1.5), count, seed)), Is.Null, $"{seed}");
        double[] values = Draws(Distribution.Exponential(1), count, seed: 1);
        Assert.That(Dependence.Find([.. values.Order()]), Is.Null);
        Assert.That(
            Dependence.Find([.. values.Select((value, row) => value * (row / 16 % 2 == 0 ? 1 : 9))]),
            Is.Not.Null);
        if (count < 1000) return;
        Assert.That(
            Dependence.Find([.. values.Select((value, row) => value * (2 + Math.Sin(12.0 * row / count)))]),
            Is.Not.Null);
    }

    [Test]
    public void Dependent_rows_mark_only_the_metrics_that_they_bear_on()
    {
        using var scratch = new Scratch();
        double[] gaps = Draws(Distribution.Exponential(1), 4000, seed: 1);
        scratch.Write("gaps.csv", string.Join('\n', gaps.Select((gap, row) => gap * (row / 50 % 2 == 0 ? 1 : 5))));
        ScenarioSource scenario = ScenarioSource.FromToml("""
            model = 'queueing'
            end = 2e5
            stations = [
                { name = 'a', service = 1, arrivals = { dist = 'empirical', file = 'gaps.csv' } },
                { name = 'b', service = 1, arrivals = { dist = 'exponential', mean = 3 } },
            ]
            """, scratch.Folder);
        Simulator simulator = new Simulator().AddModels(Runs.Models);
        SimulationResult result = simulator.Simulate(scenario);
        string[] metrics = ["a.mean_wait", "a.utilization", "b.mean_wait"];
        Assert.That(metrics.Select(name => result[name].IsTrusted), Is.EqualTo(new[] { false, true, true }));
        Assert.That(result.Notes, Has.One.Contains("fit = true"));
        Assert.That(simulator.Simulate(scenario.With("stations.a.arrivals.independent", true)).Notes, Is.Empty);
    }

    [Test]
    public void Rates_follow_the_hours_and_weekdays_and_bursts_are_named([Values] bool isBursty)
    {
        static double RateAt(DateTime time) =>
            time.Hour is < 8 or >= 17 ? 0 : time.DayOfWeek == DayOfWeek.Saturday ? 20 : 100;
        var random = new Random(1);
        var times = new List<DateTime>();
        double Gap() => -Math.Log(1 - random.NextDouble()) / 100;
        for (var time = new DateTime(2024, 5, 1); time.Month < 7; time = time.AddHours(Gap()))
            if (random.NextDouble() * 100 * (isBursty ? 4 : 1) < RateAt(time))
                times.AddRange(Enumerable.Repeat(time, isBursty ? 4 : 1));

        using var scratch = new Scratch();
        string log = scratch.Write("log.csv", "when\n" + string.Join('\n', times.Select(time => $"{time:s}")));
        JsonNode fit =
            Programs.Alone("fit", log, "--column", "when", "--as", "rates", "--json", "--out", scratch["out"]).Json;
        double[] rates = [.. fit["best"]!["rates"]!.AsArray().Select(rate => (double)rate!)];
        IEnumerable<double> truth =
            Enumerable.Range(0, 168).Select(hour => RateAt(new DateTime(2024, 1, 1).AddHours(hour)));
        Assert.That(rates, Is.EqualTo(truth).Within(isBursty ? 30 : 15));
        Assert.That((bool)fit["good_enough"]!, Is.EqualTo(!isBursty));
        Assert.That(Programs.Alone("report", scratch["out"]).Code, Is.Zero);
    }

    [Test]
    public void Rates_follow_the_clock_on_the_wall_and_ignore_a_stray_day()
    {
        var random = new Random(1);
        var summer = new DateTime(2024, 3, 31);
        IEnumerable<string> rows =
            from day in Enumerable.Range(-14, 28)
            from call in Enumerable.Range(0, 100)
            let time = summer.AddDays(day).AddHours(9 + random.NextDouble())
            select $"{time:s}+0{(day < 0 ? 1 : 2)}:00";
        using var scratch = new Scratch();
        string log = scratch.Write("log.csv", string.Join('\n', rows.Prepend("2024-03-13T09:30:00+01:00")));
        JsonArray rates = Programs.Alone("fit", log, "--as", "rates", "--json").Json["best"]!["rates"]!.AsArray();
        IEnumerable<int> truth = Enumerable.Range(0, 24).Select(hour => hour == 9 ? 100 : 0);
        Assert.That(rates.Select(rate => (double)rate!), Is.EqualTo(truth).Within(0.5));
    }

    [Test]
    public void A_last_row_at_midnight_does_not_make_its_hour_count()
    {
        double[] times = [.. Enumerable.Range(0, 24 * 100 + 1).Select(call => call * 36.0)];
        Assert.That(LogCounts.Of(times, every: 3600).Periods[^1].Share, Is.LessThan(0.01));
    }

    [TestCase(1_709_542_844_000, 777, "Give --unit")]
    [TestCase(1_709_542_800, 3600, "evenly spaced")]
    public void What_is_no_log_in_seconds_gives_no_rates(long first, long step, string message)
    {
        using var scratch = new Scratch();
        string log =
            scratch.Write("log.csv", string.Join('\n', Enumerable.Range(0, 50).Select(at => first + at * step)));
        Assert.That(Programs.Alone("fit", log, "--as", "rates").Error, Does.Contain(message));
    }

    [Test]
    public void A_unit_in_the_header_is_applied()
    {
        using var scratch = new Scratch();
        string log = scratch.Write("log.csv", "Talk (min)\n" + string.Concat(Enumerable.Repeat("3\n", 20)));
        Assert.That((double)Programs.Alone("fit", log, "--json").Json["best"]!["value"]!, Is.EqualTo(180));
    }

    [Test]
    public void What_it_prints_can_be_pasted_into_a_scenario([Values("duration", "traffic")] string kind)
    {
        using var scratch = new Scratch();
        string log = scratch.Write("log.csv", new OnOffTrace(Sources: 2).Text(rows: 3000, seed: 1));
        Exit fit = Programs.Alone(
            "fit", log, "--as", kind, "--column", kind == "traffic" ? "1" : "2", "--out", scratch["out"]);
        string other = kind == "traffic" ? "service = 1" : "arrivals = 200";
        string scenario =
            scratch.Write("s.toml", $"model = 'queueing'\nend = 1e4\n[[stations]]\nname = 's'\n{other}\n{fit.Output}");
        Assert.That(Programs.Alone("run", scenario).Code, Is.Zero, fit.Output);
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain("<svg"));
    }

    static double[] Draws(Distribution law, int count, int seed)
    {
        var random = new RandomStream(seed, 0);
        return [.. Enumerable.Range(0, count).Select(_ => random.Draw(law))];
    }

    static Distribution LawOf(Node table)
    {
        var reading = new Reading(files: null);
        Distribution law = DistributionKeys.Read(new((TableNode)table, "", reading));
        reading.ThrowIfFailed();
        return law;
    }

    static FitResult Fit(double[] values)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("values.csv", string.Join('\n', values));
        using var source = new DataSource(TomlText.Table(("file", new TextNode(path))));
        return new DurationFit(source).Result();
    }
}
