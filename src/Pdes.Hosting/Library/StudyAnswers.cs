using System.Collections.Immutable;
using System.Text;
using Pdes.Hosting.Studies.Contrast;
using Pdes.Hosting.Studies.Optimize;
using Pdes.Hosting.Studies.Size;

namespace Pdes.Hosting;

/// <summary>What the answers of all studies have.</summary>
public abstract class StudyAnswer
{
    readonly Saved saved;

    private protected StudyAnswer(Saved saved, Status status, string[] notes)
    {
        this.saved = saved;
        IsComplete = status == Status.Completed;
        Notes = [.. notes];
    }

    /// <summary>False if <see cref="SimulationOptions.MaxWall"/> stopped the study.</summary>
    public bool IsComplete { get; }

    public ImmutableArray<string> Notes { get; }

    /// <summary>What the command prints with <c>--json</c>, which has all that was tried.</summary>
    public string ToJson() => Encoding.UTF8.GetString(saved.ToJson());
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

public sealed class SizeAnswer : StudyAnswer
{
    internal SizeAnswer(SizeResult size) : base(size, size.Status, size.Notes) =>
        (Value, IsTrusted) = ((double?)size.Value, size.Trusted);

    /// <summary>Null if none was found. One with a unit is in seconds, bytes or bits a second.</summary>
    public double? Value { get; }

    public bool IsTrusted { get; }
}

public sealed class OptimizeAnswer : StudyAnswer
{
    internal OptimizeAnswer(OptimizeResult search) : base(search, search.Status, search.Notes) =>
        (Values, Cost, IsTrusted) = (search.Values?.ToImmutableDictionary(), search.Cost, search.Trusted);

    /// <summary>By key; null if no design was confirmed.</summary>
    public ImmutableDictionary<string, long>? Values { get; }

    public decimal? Cost { get; }

    public bool IsTrusted { get; }
}
