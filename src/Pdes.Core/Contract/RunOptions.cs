using Pdes.Partitioning;

namespace Pdes.Contract;

/// <summary>How to run a scenario, under any protocol. What is null is chosen for the user, or is off.</summary>
sealed record RunOptions(Protocol? Protocol = null, PartitionKind? Partition = null)
{
    /// <summary>The fraction of its value that a metric's interval must come within, to end the run early.</summary>
    public double? Precision { get; init; }

    public string? PrecisionOf { get; init; }

    /// <summary>The ticks between samples of the metrics.</summary>
    public long? SampleEvery { get; init; }
}
