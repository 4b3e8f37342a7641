namespace Pdes.Contract;

/// <summary>A value that a metric should stay at or under, or at or over.</summary>
sealed record Bound(double Value, bool IsUpper);

/// <summary>How to run a scenario, under any protocol. What is null is chosen for the user, or is off.</summary>
sealed record RunOptions(Protocol? Protocol = null, PartitionKind? Partition = null)
{
    /// <summary>The fraction of its value that a metric's interval must come within, to end the run early.</summary>
    public double? Precision { get; init; }

    public string? PrecisionOf { get; init; }

    /// <summary>The run also ends once that metric is clearly on one side of this.</summary>
    public Bound? Bound { get; init; }

    /// <inheritdoc cref="RunSettings.KeepsBatches"/>
    public bool KeepsBatches { get; init; }

    /// <inheritdoc cref="RunSettings.KeepsEachRun"/>
    public bool KeepsEachRun { get; init; }

    /// <summary>Whether LPs may move between ranks, and <c>auto</c> may change its choice.</summary>
    public bool Rebalances { get; init; } = true;

    /// <summary>What decides their moves, in place of what is measured.</summary>
    public Func<IArranger>? Arranger { get; init; }

    /// <summary>The ticks between samples of the metrics.</summary>
    public long? SampleEvery { get; init; }
}
