using Pdes.Running;
using Pdes.Scenarios;

namespace Pdes.Models.Tests;

/// <summary>
/// Small cases traced by hand. Job a is there at 0 and needs 4, b comes at 1 and needs 2, c comes at 2 and needs 1.
/// </summary>
public sealed class QueueingTraceTests
{
    [TestCase("", 0, 4, 5, 5)]
    [TestCase("servers = 2", 0, 4, 2, 2)]
    [TestCase("servers = 'unlimited'", 0, 4, 2, 1)]
    [TestCase("discipline = 'lcfs'", 0, 4, 6, 3)]
    [TestCase("discipline = 'lcfs'\npreemptive = true", 0, 7, 3, 1)]
    [TestCase("discipline = 'ps'", 0, 7, 5, 3)]
    [TestCase("discipline = 'ps'\nservers = 2", 0, 4.5, 2.5, 1.5)]
    [TestCase("", -1, 4, 6, 3)]
    [TestCase("preemptive = true", -1, 5, 6, 1)]
    [TestCase("capacity = 2", 0, 4, 5, null)]
    [TestCase("baulk = [0, 1]", 0, 4, null, null)]
    [TestCase("patience = 2.5", 0, 4, null, 3)]
    [TestCase("patience = 3", 0, 4, 5, null)]
    public void Response_times(string keys, int priorityOfC, double a, double? b, double? c)
    {
        RunResult result = Run(keys, priorityOfC);
        double?[] responses =
        [
            .. "abc".Select(job =>
                result[$"q.{job}.mean_response"].Value is { } time ? Math.Round(time, 4) : (double?)null),
        ];
        Assert.That(responses, Is.EqualTo(new[] { a, b, c }));
    }

    [Test]
    public void The_warmup_keeps_the_jobs_present([Values("", "patience = 100")] string keys)
    {
        // Over [3, 6.5): a until 4, b until 6, and c throughout. The server is never idle.
        RunResult result = Run(keys, 0, "warmup=3", "end=6.5");
        Assert.That(result.Value("q.mean_jobs"), Is.EqualTo((1 + 3 + 3.5) / 3.5).Within(1e-9));
        var figures = (result.Value("q.utilization"), result.Value("q.arrivals"), result.Value("q.departures"));
        Assert.That(figures, Is.EqualTo((1.0, 0.0, 2.0)));
    }

    [Test]
    public void A_departure_comes_before_an_arrival_at_the_same_instant(
        [Values("fcfs", "lcfs", "ps")] string discipline)
    {
        string scenario = $"model = 'queueing'\nend = 10\n"
            + $"[[stations]]\nname = 'q'\narrivals = 1\nservice = 1\ncapacity = 1\ndiscipline = '{discipline}'";
        RunResult result = Runs.Run(scenario, new());
        var counts = (result.Value("q.arrivals"), result.Value("q.departures"), result.Value("q.drops"));
        Assert.That(counts, Is.EqualTo((9.0, 8.0, 0.0)));
    }

    [Test]
    public void A_batch_overflows_to_another_station_and_a_transit_delays_the_rest()
    {
        // Of three at time 10, two fit and leave at 11 and 12 to reach r at 16 and 17. The third goes to r at once.
        RunResult result = Runs.Run(
            "model = 'queueing'\nend = 16.5\n[[stations]]\nname = 'q'\narrivals = 10\nbatch = 3\nservice = 1\n"
            + "capacity = 2\non_drop = 'r'\ndelay = 5\nroutes = { r = 1 }\n"
            + "[[stations]]\nname = 'r'\nservice = 1", new());
        var figures = (
            result.Value("q.drops"),
            result.Value("q.mean_wait"),
            result.Value("r.arrivals"),
            result.Value("r.departures"));
        Assert.That(figures, Is.EqualTo((1.0, 0.5, 2.0, 1.0)));
    }

    [Test]
    public void A_job_keeps_its_length_for_life()
    {
        const string Scenario = "model = 'queueing'\nend = 1e3\nlength = { dist = 'exponential', mean = 1 }\n"
            + "[[stations]]\nname = 'q'\njobs = 1\nservice = 'length'\nroutes = { q = 1 }";
        RunResult result = Runs.Run(Scenario, new());
        double[] percentiles = [result.Value("q.response_p50"), result.Value("q.response_p99")];
        Assert.That(percentiles, Is.All.EqualTo(result.Value("q.mean_response")).Within(1e-9));
    }

    [TestCase("db = 0.3 }", "db = 0.5 }", "test.toml:13: stations[0].routes: the chances add up to 1.1")]
    [TestCase(
        "db = 0.3 }", "dbs = 0.3 }", "test.toml:13: stations[0].routes.dbs: unknown station 'dbs'. Did you mean 'db'?")]
    [TestCase(
        "name = \"db\"", "name = \"app\"", "test.toml:22: stations[2].name: there is already a station named 'app'")]
    [TestCase("servers = 2", "discipline = 'fifo'", "test.toml:17: stations[1].discipline: unknown value 'fifo'")]
    [TestCase("servers = 2", "classes.gold.jobs = 1", "test.toml:17: stations[1].classes.gold: unknown class 'gold'")]
    [TestCase(
        "{ dist = \"exponential\", mean = 1.6 }", "'length'",
        "test.toml:18: stations[1].service: is \"length\", but the scenario has no 'length'")]
    public void A_wrong_network_gets_an_error_with_the_line(string right, string wrong, string message)
    {
        string scenario = Repository.Example("jackson").Replace(right, wrong, StringComparison.Ordinal);
        Assert.That(() => Runs.Load(scenario), Throws.TypeOf<ScenarioException>().With.Message.Contains(message));
    }

    [Test]
    public void An_offered_load_of_one_or_more_gets_a_warning()
    {
        Assert.That(Runs.Load(Repository.Example("jackson")).Warnings, Is.Empty);

        // It would be 1.229 if the station could pass on all that it gets, some of which comes back.
        const string Warning = "Station app has an offered load of 1.2 or more, "
            + "so its queue will grow without end: it has no steady state.";
        var warnings = Runs.Load(Repository.Example("jackson"), null, "stations.app.servers=1").Warnings;
        Assert.That(warnings, Is.EqualTo(new[] { Warning }));
    }

    const string ClassesAAndB = """{ name = "a", length = 4 }, { name = "b", length = 2 }""";

    /// <summary>Jobs b and c come from stations that hold them for 1 and 2.</summary>
    static RunResult Run(string keys, int priorityOfC, params string[] overrides) => Runs.Run(
        $$"""
        model = "queueing"
        end = 20
        classes = [{{ClassesAAndB}}, { name = "c", length = 1, priority = {{priorityOfC}} }]
        [[stations]]
        name = "q"
        service = "length"
        jobs = 1
        {{keys}}
        [[stations]]
        name = "gate"
        servers = "unlimited"
        service = 1
        routes = { q = 1 }
        classes = { b = { jobs = 1 }, c = { jobs = 1, service = 2 } }
        """, new(), overrides);
}
