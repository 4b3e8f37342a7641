using Pdes.Partitioning;
using Pdes.Statistics;

namespace Pdes.Running;

/// <summary>The answer of a run and how it was reached. Only rank 0 has one.</summary>
/// <param name="Reached">The model time, in ticks, that the metrics run up to.</param>
sealed record RunResult(
    bool Completed,
    long Reached,
    ulong Digest,
    IReadOnlyList<Metric> Metrics,
    IReadOnlyList<string> Notes,
    Protocol Protocol,
    PartitionQuality? Partition,
    IReadOnlyList<RankReport> Ranks)
{
    public Figures Figures { get; } = Figures.Combine(Ranks.Select(rank => rank.Figures));

    /// <summary>The metric to show first; null if there are none.</summary>
    public string? MainMetric { get; init; }

    public IReadOnlyList<Series> Series { get; init; } = [];

    public IReadOnlyList<Sample> Samples { get; init; } = [];

    /// <inheritdoc cref="Ledger.Trace"/>
    public Dictionary<(long Time, int Process), ulong>? Trace { get; init; }

    public Findings Findings { get; init; } = new();

    public double RunSeconds => Ranks.Max(rank => rank.RunSeconds);

    public Estimate this[string metric] => Metrics.First(candidate => candidate.Name == metric).Estimate;

    public bool HasSameAnswerAs(RunResult other) => Digest == other.Digest && Metrics.SequenceEqual(other.Metrics);
}
