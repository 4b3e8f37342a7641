using Pdes.Scenarios;

namespace Pdes.Hosting.Tests;

public sealed class ScenarioTests
{
    const string Atm = """
        model = "atm"
        end = 100
        service_time = 0.5
        buffer = 10

        [[sources]]
        count = 2
        on = 3
        off = 4
        gap = { dist = "exponential", mean = 2 }
        """;

    [TestCase("buffer = 10", "bufer = 10", "test.toml:4: bufer: unknown key. Did you mean 'buffer'?")]
    [TestCase("buffer = 10", "", "test.toml:1: buffer: missing")]
    [TestCase("buffer = 10", "buffer = 0", "test.toml:4: buffer: must be a whole number from 1")]
    [TestCase("buffer = 10", "buffer = 2.5", "test.toml:4: buffer: must be a whole number")]
    [TestCase("buffer = 10", "buffer = \"ten\"", "but is \"ten\"")]
    [TestCase("buffer = 10", "buffer = 10\nbuffer = 11", "test.toml:5: buffer: not valid TOML")]
    [TestCase("buffer = 10", "buffer = = 10", "test.toml:4: buffer: not valid TOML")]
    [TestCase("buffer = 10", "buffer = 2020-01-01", "test.toml:4: buffer: must be a whole number")]
    [TestCase("end = 100", "end = nan", "test.toml:2: end: must be a number above 0")]
    [TestCase("end = 100", "end = inf", "test.toml:2: end: must be a number above 0")]
    [TestCase("end = 100", "end = 100\nwarmup = 100", "test.toml:3: warmup: must be less than end")]
    [TestCase("end = 100", "end = 100\ntick = 1", "test.toml:4: service_time: 0.5 is less than one tick")]
    [TestCase("\"atm\"", "\"atn\"", "test.toml:1: model: unknown model 'atn'. Did you mean 'atm'?")]
    [TestCase("model = \"atm\"", "", "test.toml:1: model: missing")]
    [TestCase("[[sources]]", "[sources]", "test.toml:6: sources: must be one or more [[sources]] tables")]
    [TestCase("on = 3", "", "test.toml:6: sources[0].on: missing")]
    [TestCase("on = 3", "on = -3", "test.toml:8: sources[0].on: must be a duration")]
    [TestCase(
        "{ dist = \"exponential\", mean = 2 }", "0",
        "test.toml:10: sources[0].gap: must be above 0, or time would stand still")]
    [TestCase(
        "\"exponential\"", "\"exponentail\"",
        "test.toml:10: sources[0].gap.dist: unknown distribution 'exponentail'. Did you mean 'exponential'?")]
    [TestCase("mean = 2", "mean = 2, min = 3", "sources[0].gap.min: must be a number from 0 to 2")]
    [TestCase("mean = 2", "mean = 2, cv = 3", "sources[0].gap.cv: unknown key")]
    [TestCase("\"exponential\"", "\"pareto\", shape = 1", "sources[0].gap.shape: must be a number above 1")]
    [TestCase("\"exponential\"", "\"hyperexponential\", cv = 0.5", "sources[0].gap.cv: must be a number from 1")]
    [TestCase(
        "\"exponential\", mean = 2", "\"uniform\", min = 2, max = 1",
        "sources[0].gap.max: must be a number of at least 2")]
    [TestCase(
        "\"exponential\", mean = 2", "\"empirical\", values = [1, -1]",
        "sources[0].gap.values: must hold only numbers of at least 0")]
    public void An_error_names_the_file_line_and_key(string right, string wrong, string message)
    {
        string scenario = Atm.Replace(right, wrong, StringComparison.Ordinal);
        Assert.That(() => Runs.Load(scenario), Throws.TypeOf<ScenarioException>().With.Message.Contains(message));
    }

    [Test]
    public void All_errors_are_reported_at_once_in_line_order()
    {
        string wrong = Atm.Replace("end = 100", "end = -1", StringComparison.Ordinal)
            .Replace("count", "cuont", StringComparison.Ordinal);
        string message = Assert.Throws<ScenarioException>(() => Runs.Load(wrong))!.Message;
        Assert.That(message, Does.Match(@"^test.toml:2: end: .*\ntest.toml:7: sources\[0\].cuont: .*$"));
    }

    [TestCase("buffer=3", "buffer = 10", "buffer = 3")]
    [TestCase("sources.0.count=5", "count = 2", "count = 5")]
    [TestCase("sources[0].gap.mean = 1e0", "mean = 2", "mean = 1")]
    [TestCase("sources.gap.min=0.5", "mean = 2", "mean = 2, min = 0.5")]
    [TestCase("sources.on={ dist = 'erlang', k = 2, mean = 3 }", "on = 3", "on = { dist = 'erlang', k = 2, mean = 3 }")]
    [TestCase("seed=-7", "end = 100", "end = 100\nseed = -7")]
    public void An_override_equals_editing_the_file(string assignment, string before, string after)
    {
        string edited = Atm.Replace(before, after, StringComparison.Ordinal);
        string expected = Runs.Run(edited, new()).Answer();
        Assert.That(
            Runs.Run(Atm, new(), assignment).Answer(),
            Is.EqualTo(expected).And.Not.EqualTo(Runs.Run(Atm, new()).Answer()));
    }

    [TestCase("buffer", "--set buffer: must have the form KEY=VALUE")]
    [TestCase("buffer=big", "--set buffer=big: buffer: must be a whole number")]
    [TestCase("bufer=1", "--set bufer=1: bufer: unknown key")]
    [TestCase("sources.3.count=1", "there is no item 3")]
    [TestCase("sources.gap={dist=", "not valid TOML")]
    public void A_wrong_override_is_named(string assignment, string message) =>
        Assert.That(
            () => Runs.Load(Atm, null, assignment),
            Throws.TypeOf<ScenarioException>().With.Message.Contains(message));

    [Test]
    public void Damaged_scenarios_load_or_get_a_scenario_error()
    {
        var random = new Random(1);
        int refused = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            int at = random.Next(Atm.Length);
            char stray = "[]{}=.,\"'\n-0e9#x"[random.Next(16)];
            string damaged = Atm[..at] + stray + Atm[Math.Min(Atm.Length, at + random.Next(4))..];
            try
            {
                Runs.Load(damaged);
            }
            catch (ScenarioException error)
            {
                Assert.That(error.Message, Does.Match(@"^test\.toml:\d+: "), damaged);
                refused++;
            }
        }

        Assert.That(refused, Is.GreaterThan(2000));
    }
}
