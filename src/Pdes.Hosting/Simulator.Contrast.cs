using System.Collections.Immutable;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies;
using Pdes.Hosting.Studies.Contrast;

namespace Pdes.Hosting;

public sealed partial class Simulator
{
    /// <summary>As the command <c>contrast</c>: the second design less the first, from paired runs.</summary>
    public ContrastAnswer Contrast(
        ScenarioSource first, ScenarioSource second, SimulationOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return new(Conduct($"contrast {first}\n{second}", options, Work, cancellation));

        ContrastResult Work(Study study, RunRequest how) =>
            new Contraster(new(first.Request, second.Request, Changes: [], how), study).Run();
    }
}

public sealed class ContrastAnswer : StudyAnswer
{
    internal ContrastAnswer(ContrastResult contrast) : base(contrast, contrast.Status, contrast.Notes)
    {
        Verdict = contrast.Verdict;
        Results = [.. contrast.Results.Select(result => new SimulationResult(result))];
        Differences = contrast.Differences.ToImmutableDictionary(
            pair => pair.Key,
            pair => new MetricResult(pair.Key, pair.Value.Value, pair.Value.Low, pair.Value.High, pair.Value.Trusted));
    }

    /// <summary>Which design is better, in one sentence.</summary>
    public string Verdict { get; }

    /// <summary>The second design less the first, by metric.</summary>
    public ImmutableDictionary<string, MetricResult> Differences { get; }

    /// <summary>Of both designs, or none if the study was stopped before it had any.</summary>
    public ImmutableArray<SimulationResult> Results { get; }
}
