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
    Relaxation,
}

/// <summary>How to run a scenario. None of it changes the answer.</summary>
sealed record RunOptions(Protocol Protocol = Protocol.Auto, PartitionKind Partition = PartitionKind.Block);
