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
}

static class ProtocolTraits
{
    public static bool LooksBack(this Protocol protocol) => protocol is Protocol.Lookback or Protocol.LookbackEit or Protocol.HybridLookback;
}

/// <summary>How to run a scenario. None of it changes the answer.</summary>
sealed record RunOptions(Protocol Protocol = Protocol.Auto, PartitionKind? Partition = null);
