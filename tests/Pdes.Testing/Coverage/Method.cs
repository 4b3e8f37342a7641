using Pdes.Contract;
using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using Pdes.Hosting.Input;
using Pdes.Hosting.Studies.Contrast;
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

    public static IReadOnlyList<Method> OfDifferences => [Short, Medium, Long, Precision, Repeat];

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
        Reading[] readings =
        [
            .. Enumerable.Range(1, seeds).AsParallel().Select(seed => subject.Change is { } change
                ? Contrast(subject, change, options, [.. keys, $"seed={seed}"])
                : Run(subject, options, [.. keys, $"seed={seed}"])),
        ];
        bool IsWrong(Reading found) => !found.IsFlagged && !(found.Low <= subject.Truth && subject.Truth <= found.High);
        double Share(Func<Reading, bool> holds) => (double)readings.Count(holds) / seeds;
        return new(Share(IsWrong), Share(found => found.IsFlagged), Share(found => found.HasAnyFlag));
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

    static Reading Run(Subject subject, RunOptions options, string[] keys)
    {
        try
        {
            Model model = Runs.Load(subject.Scenario, null, keys).Model;
            RunResult run = Simulation.Run(model, options, new SoloTransport())!;
            bool isFlagged = run.Metrics.First(metric => metric.Name == subject.Metric).IsTrusted == false;
            bool hasAnyFlag = run.Metrics.Any(metric => metric.IsTrusted == false);
            return new(run[subject.Metric].Low, run[subject.Metric].High, isFlagged, hasAnyFlag);
        }
        catch (AgreedFailureException refusal) when (refusal.IsBadInput)
        {
            return new(Low: null, High: null, IsFlagged: true, HasAnyFlag: true);
        }
    }

    static Reading Contrast(Subject subject, string[] change, RunOptions options, string[] keys)
    {
        var design = new ScenarioRequest(subject.Name, keys) { Text = (subject.Scenario, Folder: "") };
        var question = new ContrastQuestion(design, design, change, new(options));
        DifferenceResult found =
            InProcess.Conduct(study => new Contraster(question, study).Run()).Differences[subject.Metric];
        return new(found.Low, found.High, !found.Trusted, !found.Trusted);
    }

    sealed record Reading(double? Low, double? High, bool IsFlagged, bool HasAnyFlag);
}
