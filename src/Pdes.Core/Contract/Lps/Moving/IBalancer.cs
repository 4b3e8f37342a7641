using Pdes.Kernel;
using Pdes.Partitioning;

namespace Pdes.Contract;

/// <summary>
/// Decides when LPs should move, and where. All calls are collective, and all ranks get the same answer.
/// </summary>
interface IBalancer
{
    /// <summary>Called before each step. Null to stay.</summary>
    /// <param name="floor">Everything before this time is done.</param>
    Partition? Review(RankKernel kernel, long floor);

    /// <summary>The move that it asked for is over, or has been called off.</summary>
    void Moved()
    {
    }
}
