using System.Diagnostics;
using System.Globalization;
using Pdes.Hosting;

namespace Pdes.Testing;

/// <summary>A program that uses the simulator as a library. Each rank prints the outcome of each step.</summary>
static class CallScript
{
    public const string Command = "calls";

    static readonly Simulator Simulator = new Simulator().AddModels(Runs.Models).AddModel("lone-fault", LoneFault);

    public static ScenarioSource Ring { get; } =
        ScenarioSource.OfModel("faulty").With("fault", "none").With("end", 100).With("tick", 1);

    public static int Run(string[] steps)
    {
        foreach ((int index, string step) in steps.Index())
        {
            string[] words = step.Split(':');
            if (words is ["exit" or "throw", var rank, ..] && Number(rank) != Simulator.Rank) continue;
            if (words is ["exit", _, var code]) return Number(code);
            if (words is ["throw", _]) throw new InvalidOperationException("the program broke");
            Console.Out.Write($"step {index} {Outcome(words)}\n");
        }

        return 0;
    }

    /// <summary>The answers of one study of each kind.</summary>
    public static string Studies()
    {
        const string Servers = "stations.a.servers";
        ScenarioSource desk = ScenarioSource.FromToml("""
            model = "queueing"
            end = 2e4
            [[stations]]
            name = "a"
            servers = 3
            arrivals = { dist = "exponential", mean = 1 }
            service = { dist = "exponential", mean = 2.5 }
            """);
        StudyGoals goals = new StudyGoals().AtMost("a.mean_wait", 0.3);
        string verdict = Simulator.Contrast(desk, desk.With(Servers, 4)).Verdict;
        double? least = Simulator.Size(desk, Servers, goals).Value;
        return $"size {least} cost {Simulator.Optimize(desk, [new(Servers, 1, 9, Cost: 2)], goals).Cost} {verdict}";
    }

    static string Outcome(string[] words)
    {
        try
        {
            return Take(words);
        }
        catch (Exception error) when (error is SimulationException or OperationCanceledException)
        {
            return $"{error.GetType().Name} {error.Message.Split('\n')[0]}";
        }
    }

    static string Take(string[] words) => words switch
    {
        ["run", .. var arguments] => $"code {Simulator.Run(["run", .. arguments])}",
        ["simulate", var protocol] => Digest(Ring, new() { Protocol = Enum.Parse<ProtocolKind>(protocol) }),
        ["simulate", var protocol, var file] => Digest(file, new() { Protocol = Enum.Parse<ProtocolKind>(protocol) }),
        ["fault", var fault] => Digest(Ring.With("fault", fault), new() { Protocol = ProtocolKind.Window }),
        ["studies"] => Studies(),
        ["lone-fault"] => Digest(Ring.With("model", "lone-fault")),
        ["bad-key"] => Digest(Ring.With("ennd", 1)),
        ["unlike"] => Digest(Ring.With("seed", Simulator.Rank)),
        ["cancel", var rank] => CancelOn(Number(rank)),
        ["quit", var rank] => QuitOn(Number(rank)),
        ["pool"] => Task.Run(() => Digest(Ring)).Result,
        ["measure", var calls] => Measure(Number(calls), new()),
        ["measure", var calls, var threads] => Measure(Number(calls), new() { Threads = Number(threads) }),
        _ => throw new ArgumentException($"There is no step '{words[0]}'."),
    };

    static string Digest(ScenarioSource scenario, SimulationOptions? options = null) =>
        Simulator.Simulate(scenario, options).Digest;

    static Model LoneFault(ScenarioKeys keys) =>
        Simulator.Rank == 1 ? throw new InvalidOperationException("rank 1 broke") : Runs.Models["faulty"](keys);

    static string CancelOn(int rank)
    {
        using var cancellation = new CancellationTokenSource();
        if (Simulator.Rank == rank) cancellation.CancelAfter(100);
        return Simulator.Simulate(Ring.With("end", 1e15), cancellation: cancellation.Token).Digest;
    }

    static string QuitOn(int rank)
    {
        if (Simulator.Rank == rank) _ = Task.Delay(100).ContinueWith(_ => Environment.Exit(7), TaskScheduler.Default);
        return Digest(Ring.With("end", 1e15));
    }

    /// <summary>The time of a warm call, and what the process has gained over that many.</summary>
    static string Measure(int calls, SimulationOptions options)
    {
        for (int call = 0; call < 200; call++) Digest(Ring, options);
        (long Bytes, int Threads, int Files) before = Holdings();
        double[] times = new double[calls];
        for (int call = 0; call < calls; call++)
        {
            long began = Stopwatch.GetTimestamp();
            Digest(Ring, options);
            times[call] = Stopwatch.GetElapsedTime(began).TotalMilliseconds;
        }

        (long Bytes, int Threads, int Files) after = Holdings();
        Array.Sort(times);
        return $"median_ms {times[calls / 2]:0.00} mean_ms {times.Average():0.00} "
            + $"kilobytes {(after.Bytes - before.Bytes) / 1024} threads {after.Threads - before.Threads} "
            + $"files {after.Files - before.Files}";
    }

    static (long Bytes, int Threads, int Files) Holdings()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
        int threads = Directory.GetDirectories("/proc/self/task").Length;
        return (Environment.WorkingSet, threads, Directory.GetFileSystemEntries("/proc/self/fd").Length);
    }

    static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
