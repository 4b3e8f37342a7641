using Pdes.Contract;
using Pdes.Engines.Splitting;
using Pdes.Running;
using Pdes.TimeParallel;

namespace Pdes.Models.Tests;

/// <summary>Triangular, gamma, normal and weighted durations in whole runs.</summary>
public sealed class DurationUseTests
{
    const string Triangular = "{ dist = 'triangular', min = 1, mode = 2, max = 6 }";
    const string Gamma = "{ dist = 'gamma', mean = 3, cv = 1.5 }";
    const string Normal = "{ dist = 'normal', mean = 3, sd = 0.5 }";
    const string Weighted = "{ dist = 'empirical', values = [1, 9], weights = [3, 1] }";

    static readonly string[] Laws = [Triangular, Gamma, Normal, Weighted];

    [Test]
    public void With_unlimited_servers_a_response_is_a_triangular_service()
    {
        RunResult result = Runs.Run(Station(rate: 1, Triangular, "servers = 'unlimited'"), new(), "end=1e5");
        Theory.Meets(result["s.mean_response"], (1 + 2 + 6) / 3.0, 0.005);
    }

    [TestCase(Triangular, 21 / 18.0)]
    [TestCase(Gamma, 20.25)]
    [TestCase(Normal, 0.25)]
    [TestCase(Weighted, 12)]
    public void One_server_meets_Pollaczek_and_Khinchine(string service, double variance)
    {
        const double Rate = 0.2, Mean = 3;
        RunResult result = Runs.Run(Station(Rate, service), new(), "end=3e6");
        Theory.Meets(result["s.mean_wait"], Rate * (variance + Mean * Mean) / (2 * (1 - Rate * Mean)), 0.04);
    }

    [Test]
    public void A_station_that_is_too_slow_is_named([ValueSource(nameof(Laws))] string service) => Assert.That(
        Runs.Load(Station(rate: 0.34, service), null, "end=1e3").Warnings, Has.One.Contains("without end"));

    [Test]
    public void Only_an_exponential_is_memoryless([ValueSource(nameof(Laws))] string service)
    {
        static bool IsMemoryless(string law) =>
            ((IRecurrentModel)Runs.Load(Station(rate: 0.2, law), null, "end=1e3").Model).IsMemoryless;
        Assert.That(IsMemoryless(service), Is.False);
        Assert.That(IsMemoryless("{ dist = 'exponential', rate = 1 }"));
    }

    [Test]
    public void Sources_give_one_answer_under_every_protocol([ValueSource(nameof(Laws))] string law)
    {
        string scenario = "model = 'atm'\nend = 5e3\nservice_time = 0.9\nbuffer = 4\n"
            + $"sources = [{{ count = 5, on = {law}, off = {law}, gap = {law} }}]";
        RunResult reference = Runs.Run(scenario, new());
        Assert.That(reference.Value("cells"), Is.EqualTo(5 * 5e3 / 2 / 3).Within(10).Percent);
        foreach (Protocol protocol in (Protocol[])[Protocol.Relaxation, .. Runs.ParallelLpProtocols])
            Assert.That(Runs.Run(scenario, new(protocol, 2)).Answer(), Is.EqualTo(reference.Answer()), $"{protocol}");
    }

    /// <summary>Erlang's loss formula holds for any law of service, so a wrong redraw of one would show.</summary>
    [Test]
    [Category("Wide")]
    public void Splitting_meets_Erlangs_loss_formula([ValueSource(nameof(Laws))] string service)
    {
        const int Servers = 16;
        const double Load = 3;
        double exact = 1;
        for (int server = 1; server <= Servers; server++) exact = Load * exact / (server + Load * exact);
        string scenario = Station(rate: 1, service, $"servers = {Servers}\ncapacity = {Servers}");
        RunResult result = Runs.Run(scenario, new(new SplittingProtocol()), "end=3e4");
        Theory.Meets(result["s.loss_probability"], exact, 0.3);
    }

    static string Station(double rate, string service, string more = "servers = 1") => FormattableString.Invariant(
        $$"""
        model = 'queueing'
        [[stations]]
        name = 's'
        arrivals = { dist = 'exponential', rate = {{rate}} }
        service = {{service}}
        {{more}}
        """);
}
