namespace Pdes.Contract;

/// <summary>
/// Decides when LPs should move, and where. All calls are collective, and all ranks get the same answer.
/// </summary>
interface IBalancer
{
    /// <summary>Called before each step. Null to stay.</summary>
    /// <param name="doneBefore">Everything before this time is done.</param>
    Partition? Review(RankKernel kernel, long doneBefore);

    /// <summary>The move that it asked for is over, or has been called off.</summary>
    void Moved()
    {
    }
}
