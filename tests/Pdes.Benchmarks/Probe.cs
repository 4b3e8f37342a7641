using System.Diagnostics;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;

namespace Pdes.Benchmarks;

/// <summary>One measurement that can be repeated. Rows that share a probe share its runs.</summary>
sealed class Probe(string unit, Func<Build, double> measure)
{
    public const string Rate = "M/s";

    public string Unit => unit;

    /// <summary>What it has our simulator do; null if it measures another program.</summary>
    public string? Work { get; init; }

    public List<double> Values { get; } = [];

    public double Median => Values.Where(double.IsFinite).Median();

    public static Probe Baseline(string program, string arguments) => new(Rate, _ =>
    {
        string path = Path.Combine(Repository.Root, "artifacts", "baselines", program);
        JsonNode result = Child.Run([path, .. arguments.Split(' ')]).Json;
        return (double)(result["cells"] ?? result["events"])! / (double)result["run_seconds"]! / 1e6;
    });

    /// <summary>Committed cells, events, hops or visits over <c>engine.run_seconds</c>.</summary>
    public static Probe Ours(int ranks, string arguments, bool needsTestModels = false) =>
        new(Rate, build => RateOf(build.Run(ranks, arguments, needsTestModels))) { Work = On(ranks, arguments) };

    /// <summary>Two runs that share nothing but the machine: the most that two ranks could reach on it.</summary>
    public static Probe TwoAtOnce(string arguments) => new(Rate, build =>
    {
        Task<double> other = Task.Run(() => RateOf(build.Run(1, arguments)));
        return RateOf(build.Run(1, arguments)) + other.GetAwaiter().GetResult();
    });

    /// <summary>Ranks as threads, while other programs keep the cores busy.</summary>
    public static Probe BesideBusyPrograms(int programs, int threads, string arguments)
    {
        return new(Rate, Measure) { Work = $"{arguments}, {threads} threads beside {programs} busy programs" };

        double Measure(Build build)
        {
            string[] spin = ["timeout", "60", "sh", "-c", "while :; do :; done"];
            List<Child> busy = [.. Enumerable.Range(0, programs).Select(_ => new Child(spin))];
            try
            {
                return RateOf(build.OnThreads(threads, "run", arguments));
            }
            finally
            {
                busy.ForEach(program => program.Dispose());
            }
        }
    }

    public static Probe TcpSeconds(string arguments)
    {
        return new("s", Measure) { Work = $"{On(2, arguments)} over TCP" };

        double Measure(Build build)
        {
            string[] run = [build.Product, "run", .. arguments.Split(' '), "--json"];
            string[] command = Programs.Mpiexec(Programs.Mpich, 2, run);
            return SecondsOf(Child.Run(command, ("UCX_TLS", "tcp,self"), ("PDES_SHARED_MEMORY", "off")).Json);
        }
    }

    public static Probe SweepSeconds(string arguments)
    {
        return new("s", Measure) { Work = $"sweep {arguments}" };

        double Measure(Build build) =>
            build.OnThreads(1, "sweep", arguments)["points"]!.AsArray().Sum(point => SecondsOf(point!["result"]!));
    }

    public static Probe WallSeconds(int ranks, string arguments)
    {
        return new("s", Measure) { Work = $"{On(ranks, arguments)}, start to exit" };

        double Measure(Build build)
        {
            var wall = Stopwatch.StartNew();
            build.Run(ranks, arguments);
            return wall.Elapsed.TotalSeconds;
        }
    }

    /// <summary>The seconds of a command on 2 ranks, from start to exit. A wrong answer fails its row.</summary>
    public static Probe Command(string command, Func<string> arguments, Func<JsonNode, bool> isRight) =>
        new("s", build =>
        {
            string[] words = [build.Product, command, .. arguments().Split(' '), "--json"];
            var wall = Stopwatch.StartNew();
            JsonNode result = Child.Run(Programs.Mpiexec(Programs.Mpich, 2, words)).Json;
            return isRight(result)
                ? wall.Elapsed.TotalSeconds
                : throw new InvalidOperationException($"{command} {arguments()} gave a wrong answer.");
        });

    public static Probe RunSeconds(int ranks, string arguments) =>
        new("s", build => SecondsOf(build.Run(ranks, arguments))) { Work = On(ranks, arguments) };

    /// <summary>The most that any one rank had resident, the runtime included.</summary>
    public static Probe PeakMegabytes(int ranks, string arguments) =>
        new("MB", build => PeakMegabytesOf(build.Run(ranks, arguments)));

    public static string On(int ranks, string arguments) => $"{arguments}, {ranks} {(ranks == 1 ? "rank" : "ranks")}";

    /// <summary>The path of one of the benchmarks' own scenarios.</summary>
    public static string Scenario(string name)
    {
        string path = Path.Combine(Repository.Root, "tests", "Pdes.Benchmarks", "scenarios", name + ".toml");
        return Path.GetRelativePath(".", path);
    }

    public static double SecondsOf(JsonNode result) => (double)result["engine"]!["run_seconds"]!;

    public static double PeakMegabytesOf(JsonNode result) =>
        result["engine"]!["per_rank"]!.AsArray().Max(rank => (double)rank!["peak_memory_bytes"]!) / 1e6;

    /// <summary>A run that fails is reported and gives NaN, so that it does not cost all the others.</summary>
    public double Measure(Build build)
    {
        try
        {
            return measure(build);
        }
        catch (Exception error) when (error is InvalidOperationException or TimeoutException)
        {
            Console.Error.WriteLine($"error: {error.Message}");
            return double.NaN;
        }
    }

    static double RateOf(JsonNode result)
    {
        IEnumerable<double> counts =
            from metric in result["metrics"]!.AsObject()
            where metric.Key is "cells" or "events" or "hops"
                || metric.Key.EndsWith(".departures", StringComparison.Ordinal)
            select (double)metric.Value!["value"]!;
        return counts.Sum() / SecondsOf(result) / 1e6;
    }
}
