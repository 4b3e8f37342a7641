using static Pdes.Testing.Coverage.Subject;

namespace Pdes.Testing.Coverage;

/// <summary>Pairs of designs whose difference is known.</summary>
static class Contrasts
{
    const string Lognormal = "service = { dist = 'lognormal', mean = 8, cv = 1.5 }, servers = 10, capacity = 10";

    const string Port = """
        model = 'network'
        buffer = '1GB'
        links = [{ from = 'a', to = 'b', rate = 10000, delay = 0 }]
        traffic = [{ from = 'a', to = 'b', size = 1000, rate = 8000 }]
        """;

    static readonly string ThreeServers = $"{Exponential(2)}, servers = 3";

    /// <summary>Those whose truth is 0 are equal designs, so a wrong interval calls them different.</summary>
    public static IReadOnlyList<Subject> All { get; } =
    [
        Of("M/M/3 to M/M/4", ThreeServers, "servers=4", "mean_wait", Jobs(4, 2) - Jobs(3, 2)),
        Of("M/M/1, 0.7 to 0.71", Exponential(0.7), "service.mean=0.71", "mean_jobs", Jobs(1, 0.71) - Jobs(1, 0.7)),
        Of("M/M/1, 0.9 to 0.85", Exponential(0.9), "service.mean=0.85", "mean_jobs", Jobs(1, 0.85) - Jobs(1, 0.9))
            with { Warmup = 1500 },
        Of("M/M/1, 0.7 to 0.6", Exponential(0.7), "service.mean=0.6", "response_p95", Math.Log(20) * (1.5 - 7 / 3.0)),
        Of("M/M/1/10 to 11, 0.8", $"{Exponential(0.8)}, capacity = 10", "capacity=11",
            "loss_probability", Loss(0.8, 11) - Loss(0.8, 10)),
        Of("M/M/1/11 to 12, 0.5", $"{Exponential(0.5)}, capacity = 11", "capacity=12",
            "loss_probability", Loss(0.5, 12) - Loss(0.5, 11)),
        Of("M/M/1 to M/H2/1, 0.6", Exponential(0.6), "service={dist='hyperexponential',mean=0.6,cv=3}",
            "mean_wait", Exact.Wait(0.6, 3) - Exact.Wait(0.6, 1)) with { Warmup = 500 },
        new("a port, 0.8 to 0.64", Port, "mean_latency", 0.64 + Exact.Wait(0.64, 0) - 0.8 - Exact.Wait(0.8, 0))
        {
            Change = ["links.0.rate=12500"],
            Warmup = 200,
        },
        Of("one day of M/M/3 to M/M/4", ThreeServers, "servers=4", "mean_jobs",
            Exact.MeanJobsFromEmpty(4, 2, 288) - Exact.MeanJobsFromEmpty(3, 2, 288)) with { Span = 288 },
        Of("equal: FCFS to LCFS", ThreeServers, "discipline=lcfs", "mean_wait", 0),
        Of("equal: FCFS to PS", Exponential(0.7), "discipline=ps", "mean_jobs", 0),
        Of("equal: M/G/10/10, two laws", Lognormal, "service={dist='exponential',mean=8}", "loss_probability", 0),
    ];

    static double Jobs(int servers, double service) => Exact.Mean(Exact.Servers(servers, service));

    static double Loss(double service, int capacity) => Exact.Servers(1, service, capacity)[^1];

    static Subject Of(string name, string keys, string change, string metric, double truth) =>
        Queue(name, keys, metric, truth) with { Change = [$"stations.s.{change}"], Warmup = 200 };
}
