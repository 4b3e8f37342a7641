namespace Pdes.Running;

/// <summary>The metrics so far, at one of a run's sampling times.</summary>
/// <param name="Level">The integral that <see cref="Report.Level"/> names.</param>
sealed record Sample(long Time, IReadOnlyList<Metric> Metrics, double Level);

/// <summary>The answer of a run and how it was reached. Only rank 0 has one.</summary>
sealed class RunResult(Report report, Protocol protocol, IReadOnlyList<RankSummary> ranks)
{
    /// <summary>The model time, in ticks, that the metrics run up to.</summary>
    public long Reached { get; } = report.Reached;

    public ulong Digest { get; } = report.Ledger.Digest();

    public IReadOnlyList<Metric> Metrics { get; } = report.Metrics;

    public IReadOnlyList<string> Notes { get; } = report.Notes;

    /// <summary>The metric to show first; null if there are none.</summary>
    public string? MainMetric { get; } = report.MainMetric;

    /// <summary>The metrics to lead with in place of the main one, if the model names any.</summary>
    public IReadOnlyList<string> Highlights { get; } = report.Highlights;

    public IReadOnlyList<PeriodValue> Periods { get; } = report.Periods;

    public NetworkSketch Network { get; } = report.Network;

    public NetworkMap? Map { get; } = report.Map;

    public IReadOnlyList<Ranking> Rankings { get; } = report.Rankings;

    public IReadOnlyList<ReportTable> Tables { get; } = report.Tables;

    public IReadOnlyList<Series> Series { get; } =
        [.. Convergence.Of(report, countsSegments: !protocol.IsExact), .. report.AllSeries];

    /// <inheritdoc cref="Ledger.Fingerprints"/>
    public Dictionary<(long Time, int Process), ulong>? Fingerprints { get; } = report.Ledger.Fingerprints;

    /// <summary>The one that ran for longest.</summary>
    public Protocol Protocol { get; } = protocol;

    public IReadOnlyList<RankSummary> Ranks { get; } = ranks;

    public Figures Figures { get; } = Figures.Combine(ranks.Select(rank => rank.Figures));

    public bool Completed { get; init; } = true;

    /// <summary>Whether it ended at a precision or a bound.</summary>
    public bool EndedEarly { get; init; }

    /// <summary>Under <c>--repeat</c>, the whole runs that were made.</summary>
    public long? Repeats { get; init; }

    /// <inheritdoc cref="RankTotals.EachRun"/>
    public RepeatTable? EachRun { get; init; }

    /// <summary>Null if the run had no LPs.</summary>
    public PartitionQuality? Partition { get; init; }

    public IReadOnlyList<Sample> Samples { get; init; } = [];

    /// <inheritdoc cref="RankTotals.Stints"/>
    public IReadOnlyList<Stint> Stints { get; init; } = [];

    /// <summary>Null unless several ranks shared LPs.</summary>
    public TimeAccount? Account { get; init; }

    public Findings? Findings { get; init; }

    public double RunSeconds => Ranks.Max(rank => rank.RunSeconds);

    /// <inheritdoc cref="Protocol.Overheads"/>
    public string Overheads => Protocol.Overheads(Figures, Findings);

    public Estimate this[string metric] => Metrics.First(candidate => candidate.Name == metric).Estimate;
}
