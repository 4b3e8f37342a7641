using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>One measurement that can be repeated. Rows that share a probe share its runs.</summary>
sealed class Probe(string unit, Func<double> measure)
{
    public const string Rate = "M/s";

    public string Unit => unit;

    public List<double> Values { get; } = [];

    public double Median => MathNet.Numerics.Statistics.Statistics.Median(Values.Where(double.IsFinite));

    public static Probe Baseline(string program, string arguments) => new(Rate, () =>
    {
        JsonNode result = Child.Run([Path.Combine(Repository.Root, "artifacts", "baselines", program), .. arguments.Split(' ')]).Json;
        return (double)(result["cells"] ?? result["events"])! / (double)result["run_seconds"]! / 1e6;
    });

    /// <summary>Committed cells, events or station visits, as the model counts them, over <c>engine.run_seconds</c>.</summary>
    public static Probe Ours(int ranks, string arguments, string? program = null) => new(Rate, () => RateOf(Run(ranks, arguments, program)));

    /// <summary>Two runs that share nothing but the machine: the most that two ranks could reach on it.</summary>
    public static Probe TwoAtOnce(string arguments) => new(Rate, () =>
    {
        Task<double> other = Task.Run(() => RateOf(Run(1, arguments)));
        return RateOf(Run(1, arguments)) + other.GetAwaiter().GetResult();
    });

    /// <summary>Ranks as threads, while other programs keep the cores busy.</summary>
    public static Probe BesideBusyPrograms(int programs, int threads, string arguments) => new(Rate, () =>
    {
        List<Child> busy = [.. Enumerable.Range(0, programs).Select(_ => new Child(["timeout", "60", "sh", "-c", "while :; do :; done"]))];
        try
        {
            return RateOf(Programs.Alone(["run", .. arguments.Split(' '), "--json", "--threads", $"{threads}"]).Json);
        }
        finally
        {
            busy.ForEach(program => program.Dispose());
        }
    });

    public static Probe TcpSeconds(string arguments) => new("s", () =>
        (double)Child.Run(Programs.Mpiexec(Programs.Mpich, 2, [Programs.Product, "run", .. arguments.Split(' '), "--json"]), ("UCX_TLS", "tcp,self")).Json["engine"]!["run_seconds"]!);

    public static Probe SweepSeconds(string arguments) => new("s", () =>
        Programs.Alone(["sweep", .. arguments.Split(' '), "--json", "--threads", "1"]).Json["points"]!.AsArray().Sum(point => (double)point!["result"]!["engine"]!["run_seconds"]!));

    public static Probe WallSeconds(int ranks, string arguments) => new("s", () =>
    {
        var wall = Stopwatch.StartNew();
        Run(ranks, arguments);
        return wall.Elapsed.TotalSeconds;
    });

    public static Probe RunSeconds(int ranks, string arguments) => new("s", () => (double)Run(ranks, arguments)["engine"]!["run_seconds"]!);

    /// <summary>The most that any one rank had resident, the runtime included.</summary>
    public static Probe PeakMegabytes(int ranks, string arguments) => new("MB", () => PeakMegabytesOf(Run(ranks, arguments)));

    public static double PeakMegabytesOf(JsonNode result) => result["engine"]!["per_rank"]!.AsArray().Max(rank => (double)rank!["peak_memory_bytes"]!) / 1e6;

    /// <summary>A run that fails is reported and left out, so that it does not cost all the others.</summary>
    public void Measure()
    {
        try
        {
            Values.Add(measure());
        }
        catch (Exception error) when (error is InvalidOperationException or TimeoutException)
        {
            Console.Error.WriteLine($"error: {error.Message}");
            Values.Add(double.NaN);
        }
    }

    static double RateOf(JsonNode result)
    {
        IEnumerable<double> counts = result["metrics"]!.AsObject()
            .Where(metric => metric.Key is "cells" or "events" || metric.Key.EndsWith(".departures", StringComparison.Ordinal)).Select(metric => (double)metric.Value!["value"]!);
        return counts.Sum() / (double)result["engine"]!["run_seconds"]! / 1e6;
    }

    /// <summary>One rank is one thread with no launcher; more are MPI processes.</summary>
    public static JsonNode Run(int ranks, string arguments, string? program = null)
    {
        string[] run = [program ?? Programs.Product, "run", .. arguments.Split(' '), "--json"];
        return Child.Run(ranks == 1 ? [.. run, "--threads", "1"] : Programs.Mpiexec(Programs.Mpich, ranks, run)).Json;
    }
}
