using Pdes.Contract;
using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Testing.Coverage;

/// <summary>What became of the runs of one subject under one method, as shares of all seeds.</summary>
/// <param name="Wrong">Trusted, though its interval misses the truth.</param>
/// <param name="Flagged">Not trusted, or refused.</param>
/// <param name="AnyFlagged">The same for any metric of the run.</param>
sealed record Outcome(double Wrong, double Flagged, double AnyFlagged);

/// <summary>A way to run a subject. Its lengths are in jobs.</summary>
sealed record Method(string Name, double Jobs, RunOptions Options)
{
    public static readonly Method Short = new("short", 2000, new());
    public static readonly Method Medium = new("medium", 20_000, new());
    public static readonly Method Long = new("long", 300_000, new());
    public static readonly Method Replications = new("replications", 50_000, new(Protocol.Replications));
    public static readonly Method WarmReplications = Replications with { Name = "the same, auto", Warmup = "auto" };
    public static readonly Method Recurrent = new("recurrent-state", 50_000, new(Protocol.RecurrentState));
    public static readonly Method Precision = new("precision 0.1", 200_000, new() { Precision = 0.1 });
    public static readonly Method Repeat = new("repeat 20", 1000, new(new ReplicationsProtocol { Repeat = 20 }));

    public static IReadOnlyList<Method> All =>
        [Short, Medium, Long, Replications, WarmReplications, Recurrent, Precision, Repeat];

    /// <summary>Their lengths are in units of a rare subject's pace.</summary>
    public static IReadOnlyList<Method> OfRareEvents { get; } =
    [
        new("splitting, short", 0.05, new(new SplittingProtocol())),
        new("splitting, precision 0.2", 100, new(new SplittingProtocol()) { Precision = 0.2 }),
    ];

    string Warmup { get; init; } = "0";

    /// <summary>Null if the truth is not known for this method.</summary>
    public Outcome? Try(Subject subject, int seeds)
    {
        if (KeysFor(subject) is not { } keys) return null;
        RunOptions options = Options with { PrecisionOf = Options.Precision is null ? null : subject.Metric };
        RunResult?[] results =
        [
            .. Enumerable.Range(1, seeds).AsParallel().Select(seed => Run(subject, options, [.. keys, $"seed={seed}"])),
        ];
        bool IsFlagged(RunResult? result) =>
            result is null || result.Metrics.First(metric => metric.Name == subject.Metric).IsTrusted == false;
        bool IsWrong(RunResult? result) =>
            !IsFlagged(result)
                && !(result![subject.Metric].Low <= subject.Truth && subject.Truth <= result[subject.Metric].High);
        bool HasAnyFlag(RunResult? result) => result?.Metrics.Any(metric => metric.IsTrusted == false) ?? true;
        double Share(Func<RunResult?, bool> holds) => (double)results.Count(holds) / seeds;
        return new(Share(IsWrong), Share(IsFlagged), Share(HasAnyFlag));
    }

    string[]? KeysFor(Subject subject)
    {
        if (subject.Span is { } span) return this == Repeat || this == Short ? [$"end={span}"] : null;
        Model Load() => Runs.Load(subject.Scenario, null, "end=1e3", "warmup=0").Model;
        if (this == Recurrent && Load() is not TimeParallel.IRecurrentModel) return null;
        if (this != Repeat) return [.. subject.Keys, $"end={Jobs * subject.Pace}", $"warmup={Warmup}"];
        return subject.Warmup is { } warmup
            ? [$"end={(warmup + Jobs) * subject.Pace}", $"warmup={warmup * subject.Pace}"]
            : null;
    }

    /// <summary>Null if the protocol refuses the model.</summary>
    static RunResult? Run(Subject subject, RunOptions options, string[] keys)
    {
        try
        {
            return Simulation.Run(Runs.Load(subject.Scenario, null, keys).Model, options, new SoloTransport());
        }
        catch (AgreedFailureException refusal) when (refusal.IsBadInput)
        {
            return null;
        }
    }
}
