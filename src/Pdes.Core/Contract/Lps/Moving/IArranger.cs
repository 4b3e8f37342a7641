namespace Pdes.Contract;

/// <summary>How a run of LPs is made. The ranks that the partition has no use for rest.</summary>
sealed record Arrangement(LpProtocol Protocol, Partition Partition)
{
    public int Ranks => Partition.Ranks;

    /// <summary>Why it has this protocol and these ranks, where those are new.</summary>
    public string? Reason { get; init; }
}

/// <summary>Where one rank stands between two steps.</summary>
/// <param name="Figures">This rank's, since the run began.</param>
/// <param name="DoneBefore">Everything before this time is done.</param>
/// <param name="LeastLookahead">Under this protocol, no link with less may come to join two ranks.</param>
sealed record Situation(
    Arrangement Arrangement, RankKernel Kernel, Figures Figures, long DoneBefore, long LeastLookahead);

/// <summary>
/// Decides when a run should go on with another partition, protocol or number of ranks. All calls are collective, with
/// the resting ranks too, and all ranks get the same answer.
/// </summary>
interface IArranger
{
    /// <summary>Called before each step. Null to stay.</summary>
    Arrangement? Review(Situation now);

    /// <summary>The move that it asked for is over, or has been called off.</summary>
    void Moved()
    {
    }
}
