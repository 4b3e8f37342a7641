using Pdes.Running;

namespace Pdes.Hosting.Tests.Studying;

public sealed class PairedStreamTests
{
    const string Paired = "streams=paired";

    const string Workshop = """
        model = "queueing"
        end = 2000
        [[stations]]
        name = "desk"
        servers = 2
        arrivals = { dist = "exponential", mean = 1 }
        service = { dist = "exponential", mean = 0.6 }
        delay = { dist = "uniform", min = 0.5, max = 1 }
        routes = { bench = 0.7 }
        [[stations]]
        name = "bench"
        servers = 2
        service = { dist = "exponential", mean = 0.5 }
        delay = 0.5
        routes = { desk = 0.4 }
        """;

    [TestCase("stations.desk.servers=1")]
    [TestCase("stations.bench.discipline=lcfs")]
    [TestCase("stations.desk.servers={ until = [10, 20], counts = [1, 3] }")]
    public void A_job_keeps_its_route_and_its_service_times_whatever_the_design(string change)
    {
        string[] before = Visits(Paired), after = Visits(Paired, change);
        Assert.That(before, Has.Length.GreaterThan(2000).And.EqualTo(after));
        Assert.That(Visits(change), Is.Not.EqualTo(Visits()));
    }

    [Test]
    public void A_job_that_comes_back_is_dealt_new_numbers()
    {
        // Jackson: 1 / 0.72 visits the desk, and 0.7 of that the bench.
        RunResult result = Runs.Run(Workshop, new(), Paired, "end=2e5");
        Assert.That(result.Value("desk.mean_wait"), Is.EqualTo(Erlang.MeanWait(2, 0.6, 1 / 0.72)).Within(5).Percent);
        Assert.That(result.Value("bench.mean_wait"), Is.EqualTo(Erlang.MeanWait(2, 0.5, 0.7 / 0.72)).Within(8).Percent);
    }

    [TestCase("ethernet-port", "end=5ms")]
    [TestCase("atm-8", "end=2000")]
    [TestCase("phold-small", "end=20")]
    [TestCase("workshop", "end=2000")]
    public void Exact_protocols_agree_on_a_paired_run(string example, string end)
    {
        string toml = example == "workshop" ? Workshop : Example(example);
        string expected = Runs.Run(toml, new(), Paired, end).Answer();
        Assert.That(expected, Is.Not.EqualTo(Runs.Run(toml, new(), end).Answer()));
        Assert.That(
            Runs.Run(toml, new(), "streams=plain", end).Answer(),
            Is.EqualTo(Runs.Run(toml, new(), end).Answer()));
        foreach (var protocol in Runs.ParallelLpProtocols)
            Assert.That(Runs.Run(toml, new(protocol, Ranks: 2), Paired, end).Answer(), Is.EqualTo(expected));
    }

    [Test]
    public void A_source_of_packets_sends_the_same_when_others_are_added()
    {
        const string Second = "[[traffic]]\nname = 'own'\nfrom = 'switch'\nto = 'uplink'\nrate = '1Gbps'\n"
            + "size = { dist = 'uniform', min = 100, max = 1500 }\n";
        string[] CountsWith(int others) =>
        [
            .. Runs.Run($"{Example("ethernet-port")}\n{Second}", new(), Paired, "end=20ms", $"traffic.0.count={others}")
                .Metrics.Where(metric => metric is { IsCount: true, Name: "own.packets" })
                .Select(metric => $"{metric}"),
        ];
        Assert.That(CountsWith(2), Is.Not.Empty.And.EqualTo(CountsWith(3)));
    }

    static string Example(string name) => File.ReadAllText(Path.Combine(Repository.Root, "examples", $"{name}.toml"));

    /// <summary>The station and the service time of each visit of the early jobs, by job.</summary>
    static string[] Visits(params string[] keys)
    {
        using var scratch = new Scratch();
        Runs.Record(() => Runs.Load(Workshop, null, [.. keys, "tick=1e-6"]).Model, new(), scratch.Folder);
        string[][] rows = [.. File.ReadLines(scratch["records/jobs.csv"]).Select(line => line.Split(','))];
        int station = Array.IndexOf(rows[0], "station");
        decimal Cell(string[] row, string column) => decimal.Parse(row[Array.IndexOf(rows[0], column)], provider: null);
        return
        [
            .. rows.Skip(1).GroupBy(row => Cell(row, "job")).OrderBy(job => Cell(job.First(), "arrival")).Take(1500)
                .SelectMany(job => job)
                .Select(row => $"{row[station]} {Cell(row, "departure") - Cell(row, "start"):F6}"),
        ];
    }
}
