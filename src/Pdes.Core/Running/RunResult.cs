using Pdes.Contract;
using Pdes.Partitioning;
using Pdes.Statistics;

namespace Pdes.Running;

/// <summary>The answer of a run and how it was reached. Only rank 0 has one.</summary>
/// <param name="Reached">The model time, in ticks, that the metrics run up to.</param>
sealed record RunResult(long Reached, ulong Digest, IReadOnlyList<Metric> Metrics, IReadOnlyList<string> Notes, Protocol Protocol, IReadOnlyList<RankSummary> Ranks)
{
    public bool Completed { get; init; } = true;

    /// <summary>Under <c>--repeat</c>, the whole runs that were made.</summary>
    public long? Repeats { get; init; }

    public Figures Figures { get; } = Figures.Combine(Ranks.Select(rank => rank.Figures));

    /// <summary>Null if the run had no LPs.</summary>
    public PartitionQuality? Partition { get; init; }

    /// <summary>The metric to show first; null if there are none.</summary>
    public string? MainMetric { get; private init; }

    public IReadOnlyList<Series> Series { get; private init; } = [];

    public IReadOnlyList<Sample> Samples { get; init; } = [];

    /// <inheritdoc cref="Ledger.Fingerprints"/>
    public Dictionary<(long Time, int Process), ulong>? Fingerprints { get; private init; }

    public Findings Findings { get; init; } = new();

    public double RunSeconds => Ranks.Max(rank => rank.RunSeconds);

    public Estimate this[string metric] => Metrics.First(candidate => candidate.Name == metric).Estimate;

    public static RunResult Of(Report report, Protocol protocol, IReadOnlyList<RankSummary> ranks) => new(report.Reached, report.Ledger.Digest(), report.Metrics, report.Notes, protocol, ranks)
    {
        MainMetric = report.MainMetric,
        Series = [.. Convergence.Of(report, countsSegments: !protocol.IsExact()), .. report.AllSeries],
        Fingerprints = report.Ledger.Fingerprints,
    };

    public bool HasSameAnswerAs(RunResult other) => Digest == other.Digest && Metrics.SequenceEqual(other.Metrics);
}
