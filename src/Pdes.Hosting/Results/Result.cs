namespace Pdes.Hosting.Results;

enum Status
{
    Completed,
    Stopped,
    Failed,
}

/// <summary>One run's result. Its properties are the fields of <c>result.json</c>, as in the manual.</summary>
sealed record Result : Saved
{
    public string Version { get; init; } = BuildIdentity.Version;

    public required Status Status { get; init; }

    public required string Model { get; init; }

    public string? Title { get; init; }

    public required string Protocol { get; init; }

    public required string Transport { get; init; }

    public required double TimeReached { get; init; }

    public double Warmup { get; init; }

    public long? Repeats { get; init; }

    public required string? MainMetric { get; init; }

    public IReadOnlyList<string> Highlights { get; init; } = [];

    public TimeUnit? FinestUnit { get; init; }

    public required string Digest { get; init; }

    public required IReadOnlyList<Metric> Metrics { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public IReadOnlyList<GoalResult> Goals { get; init; } = [];

    public IReadOnlyList<InputResult> Inputs { get; init; } = [];

    public IReadOnlyList<RecordsResult> Records { get; init; } = [];

    public IReadOnlyList<PeriodValue> Periods { get; init; } = [];

    public NetworkResult? Network { get; init; }

    public MapResult? Map { get; init; }

    public IReadOnlyList<RankingResult> Rankings { get; init; } = [];

    public required IReadOnlyList<Series> Series { get; init; }

    public SplittingResult? Splitting { get; init; }

    public RecurrenceResult? Recurrence { get; init; }

    public required EngineResult Engine { get; init; }

    public required TableNode Scenario { get; init; }

    /// <summary>Whether it ended at a precision or a bound. Only a study's own copy keeps this.</summary>
    public bool EndedEarly { get; init; }

    /// <summary>Null if the run has no such metric.</summary>
    public Metric? Find(string? metric) => Metrics.FirstOrDefault(candidate => candidate.Name == metric);

    public bool HasSameAnswerAs(Result other) =>
        Digest == other.Digest && Metrics.SequenceEqual(other.Metrics) && Periods.SequenceEqual(other.Periods);
}

/// <param name="PerRank">At least one.</param>
sealed record EngineResult(double RunSeconds, Figures Figures, IReadOnlyList<RankSummary> PerRank)
{
    public double EventsPerSecond => Figures[Figure.Events] / Math.Max(RunSeconds, 1e-9);

    public int VectorBits { get; init; }

    public PartitionResult? Partition { get; init; }

    public TimeAccount? Account { get; init; }

    /// <summary>None unless the protocol or the ranks in use changed during the run.</summary>
    public IReadOnlyList<StintResult> Stints { get; init; } = [];

    public LinesResult? Lines { get; init; }

    public TimeHorizonResult? TimeHorizon { get; init; }

    /// <summary>The protocol's line on its figures, for the terminal. It is not saved.</summary>
    public string Overheads { get; init; } = "";
}

sealed record PartitionResult(string Name, long CutLinks, double CutShare, double Imbalance, double? LeastLookahead);

/// <param name="Reason">Null for the first.</param>
sealed record StintResult(double From, string Protocol, int Ranks, double Seconds, string? Reason);

sealed record RecordsResult(string File, long Rows);

/// <summary>Both lists are empty if the network is too large to draw.</summary>
sealed record NetworkResult(long NodeCount, IReadOnlyList<NetworkNode> Nodes, IReadOnlyList<NetworkEdge> Edges);

sealed record RankedItem(string Label, double Value);

sealed record RankingResult(string Title, string Measure, IReadOnlyList<RankedItem> Items)
{
    const int MostItems = 10;

    public static RankingResult Of(Ranking ranking)
    {
        IEnumerable<RankedItem> greatest = ranking.Items
            .Where(item => item.Value > 0 && double.IsFinite(item.Value))
            .OrderByDescending(item => item.Value)
            .Take(MostItems)
            .Select(item => new RankedItem(item.Label, item.Value));
        return new(ranking.Title, ranking.Measure, [.. greatest]);
    }
}

sealed record SkipResult(string Reason, long Count, IReadOnlyList<long> Lines);

sealed record InputResult(
    string File, string? Column, long Rows, long Skipped, double Min, double Max, long PastEnd,
    IReadOnlyList<SkipResult> Skips, string Summary)
{
    public static InputResult Of(DataSummary input) => new(
        input.File, input.Column, input.Rows, input.SkippedCount, input.Min, input.Max, input.RowsPastEnd,
        [.. input.Skipped.Select(rows => new SkipResult(Names.Snake(rows.Reason), rows.Count, rows.FirstLines))],
        input.Describe());
}
