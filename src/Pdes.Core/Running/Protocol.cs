using Pdes.Partitioning;

namespace Pdes.Running;

/// <summary>In kebab case, these are the names that users type.</summary>
enum Protocol
{
    Auto,
    Sequential,
    NullMessage,
    Window,
    TimeWarp,
    Lookback,
    LookbackEit,
    HybridLookback,
    LookaheadEit,
    Relaxation,
    RecurrentState,
    Replications,
}

static class ProtocolTraits
{
    /// <summary>Whether it follows one sample path, rather than joining independent segments.</summary>
    public static bool IsExact(this Protocol protocol) => protocol < Protocol.RecurrentState;

    public static bool LooksBack(this Protocol protocol) => protocol is Protocol.Lookback or Protocol.LookbackEit or Protocol.HybridLookback;
}

/// <summary>How to run a scenario. What is null is chosen for the user.</summary>
sealed record RunOptions(Protocol Protocol = Protocol.Auto, PartitionKind? Partition = null)
{
    public int? Segments { get; init; }

    public int? MatchingStates { get; init; }

    /// <summary>The fraction of its value that a metric's interval must come within, to end the run early.</summary>
    public double? Precision { get; init; }

    public string? PrecisionOf { get; init; }

    /// <summary>The ticks between samples of the metrics.</summary>
    public long? SampleEvery { get; init; }
}
