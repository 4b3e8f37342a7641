namespace Pdes.Testing.Coverage;

/// <summary>A model, and the exact value of one of its metrics.</summary>
sealed record Subject(string Name, string Scenario, string Metric, double Truth)
{
    /// <summary>The model time in which about one job arrives.</summary>
    public double Pace { get; init; } = 1;

    /// <summary>Overrides.</summary>
    public string[] Keys { get; init; } = [];

    /// <summary>If given, the truth is of the difference that these overrides make.</summary>
    public string[]? Change { get; init; }

    /// <summary>In jobs, a warm-up that leaves no bias worth naming; null if that would be longer than a run.</summary>
    public double? Warmup { get; init; }

    /// <summary>Whether a long run of it gives no true reason for doubt.</summary>
    public bool IsSound { get; init; } = true;

    /// <summary>
    /// If given, the truth is of a span of this length, and only <c>--repeat</c> and one such span are run.
    /// </summary>
    public double? Span { get; init; }

    public static IReadOnlyList<Subject> All { get; } =
    [
        Queue("M/M/1, load 0.3", Exponential(0.3), "mean_response", 0.3 / 0.7) with { Warmup = 20 },
        Queue("M/M/1, 0.7", Exponential(0.7), "mean_jobs", 0.7 / 0.3) with { Warmup = 200 },
        Queue("M/M/1, 0.9", Exponential(0.9), "mean_wait", Exact.Wait(0.9, 1)) with { Warmup = 1500 },
        Queue("M/M/1, 0.98", Exponential(0.98), "mean_response", 49) with { IsSound = false },
        Queue("M/M/16, 0.995", $"{Exponential(15.92)}, servers = 16", "mean_jobs", Exact.Mean(Exact.Servers(16, 15.92)))
            with { IsSound = false },
        Queue("M/M/3, 0.67", $"{Exponential(2)}, servers = 3", "mean_wait", Exact.Mean(Exact.Servers(3, 2)) - 2)
            with { Warmup = 200 },
        Queue("M/M/1, 0.7, from 300 jobs", $"{Exponential(0.7)}, jobs = 300", "mean_jobs", 0.7 / 0.3)
            with { IsSound = false, Warmup = 1500 },
        Queue("M/M/1, 0.7, 95th percentile", Exponential(0.7), "response_p95", Math.Log(20) * 0.7 / 0.3)
            with { Warmup = 200 },
        Queue("M/M/1, 0.5, 99th percentile", Exponential(0.5), "response_p99", Math.Log(100)) with { Warmup = 100 },
        Queue("M/M/1/10, 0.8", $"{Exponential(0.8)}, capacity = 10", "loss_probability", Exact.Servers(1, 0.8, 10)[^1])
            with { Warmup = 100 },
        Queue("M/M/1/12, 0.5, rare loss", $"{Exponential(0.5)}, capacity = 12",
            "loss_probability", Exact.Servers(1, 0.5, 12)[^1]) with { IsSound = false, Warmup = 50 },
        Queue("M/D/1, 0.8", "service = 0.8", "mean_wait", Exact.Wait(0.8, 0)) with { Warmup = 200 },
        Queue("M/H2/1, 0.6, cv 3", "service = { dist = 'hyperexponential', mean = 0.6, cv = 3 }",
            "mean_wait", Exact.Wait(0.6, 3)) with { Warmup = 500 },
        Queue("M/lognormal/1, 0.5, cv 2", "service = { dist = 'lognormal', mean = 0.5, cv = 2 }",
            "mean_wait", Exact.Wait(0.5, 2)) with { IsSound = false, Warmup = 1500 },
        Queue("M/lognormal/1, 0.5, cv 5", "service = { dist = 'lognormal', mean = 0.5, cv = 5 }",
            "mean_wait", Exact.Wait(0.5, 5)) with { IsSound = false },
        Queue("M/Pareto/1, 0.5, shape 2.5", "service = { dist = 'pareto', mean = 0.5, shape = 2.5 }",
            "mean_wait", Exact.Wait(0.5, Math.Sqrt(0.8))) with { IsSound = false },
        Queue("M/Pareto/∞, shape 1.5", "service = { dist = 'pareto', mean = 5, shape = 1.5 }, servers = 'unlimited'",
            "mean_jobs", 5) with { IsSound = false },
        Queue("M/lognormal/10/10", "service = { dist = 'lognormal', mean = 8, cv = 1.5 }, servers = 10, capacity = 10",
            "loss_probability", Exact.Servers(10, 8, 10)[^1]) with { Warmup = 500 },
        Queue("M/Weibull/1 PS, 0.6", "service = { dist = 'weibull', mean = 0.6, shape = 0.7 }, discipline = 'ps'",
            "mean_jobs", 1.5) with { Warmup = 300 },
        Queue("E2/M/1, 0.7", Exponential(0.7),
            "mean_wait", Exact.ErlangArrivalsWait(0.7), "{ dist = 'erlang', k = 2, mean = 1 }") with { Warmup = 200 },
        Queue("M/M/10 with reneging",
            $"{Exponential(10)}, servers = 10, patience = {{ dist = 'exponential', mean = 20 }}", "mean_jobs",
            Exact.Mean(Exact.BirthDeath(
                200, _ => 1, jobs => Math.Min(jobs, 10) / 10.0 + Math.Max(0, jobs - 10) / 20.0)))
            with { Warmup = 200 },
        new("closed: central server", Repository.Example("central-server"),
            "cpu.mean_jobs", 63 / 29.0) { Pace = 0.006, Warmup = 100 },
        new("closed: lognormal think times", Terminals,
            "s.mean_jobs", Exact.Mean(Exact.BirthDeath(10, jobs => (10 - jobs) / 20.0, _ => 1 / 1.5))) { Warmup = 500 },
        new("Jackson network", Repository.Example("jackson"),
            "db.mean_jobs", 1.570533) { Pace = 1 / 3.0, Warmup = 600 },
        new("ATM, two kinds of source", Repository.Example("atm-mixed"),
            "loss_probability", 0.042839) { Pace = 5, Warmup = 300 },
        new("ATM, Pareto bursts, shape 1.4", ParetoBursts, "utilization", 0.6 * 0.2) { Pace = 5, IsSound = false },
        Queue("one day of M/M/3", $"{Exponential(2)}, servers = 3", "mean_jobs", Exact.MeanJobsFromEmpty(3, 2, 288))
            with { Span = 288 },
        Queue("one overloaded day", Exponential(1.2), "mean_jobs", Exact.MeanJobsFromEmpty(1, 1.2, 288))
            with { Span = 288 },
    ];

    const string ThinkTime = "{ dist = 'lognormal', mean = 20, cv = 1.5 }";

    static string Terminals => $$"""
        model = 'queueing'
        stations = [
          { name = 'users', jobs = 10, servers = 'unlimited', service = {{ThinkTime}}, routes = { s = 1 } },
          { name = 's', service = { dist = 'exponential', mean = 1.5 }, routes = { users = 1 } },
        ]
        """;

    /// <summary>The link is fast enough to lose nothing.</summary>
    static string ParetoBursts => """
        model = 'atm'
        service_time = 0.2
        buffer = 160
        [[sources]]
        count = 4
        on = { dist = 'pareto', mean = 60, shape = 1.4 }
        off = { dist = 'exponential', mean = 140 }
        gap = { dist = 'exponential', mean = 2 }
        """;

    public static string Exponential(double mean) =>
        FormattableString.Invariant($"service = {{ dist = 'exponential', mean = {mean} }}");

    public static Subject Queue(
        string name, string keys, string metric, double truth, string arrivals = "{ dist = 'exponential', mean = 1 }")
    {
        string scenario = $"model = 'queueing'\nstations = [{{ name = 's', arrivals = {arrivals}, {keys} }}]";
        return new(name, scenario, $"s.{metric}", truth);
    }
}
