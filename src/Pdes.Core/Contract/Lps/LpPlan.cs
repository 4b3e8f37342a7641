namespace Pdes.Contract;

/// <summary>A run of LPs: where they start, and whether they move.</summary>
/// <param name="transport">The ranks that the run may come to use, which may be more than it starts on.</param>
sealed class LpPlan(LpProtocol protocol, Placement placement, ITransport transport)
    : RunPlan(protocol, placement.Subject.Model, transport)
{
    readonly LpProtocol protocol = protocol;

    /// <summary>Makes what decides the moves; null if there are none.</summary>
    public required Func<IArranger>? Arranger { get; init; }

    /// <summary>Of any link that a move may cut, under a protocol that needs lookahead.</summary>
    public required long LeastLookahead { get; init; }

    public Blueprint Blueprint => placement.Subject.Blueprint;

    public override PartitionQuality QualityOf(Partition? partition) =>
        placement.With(partition ?? placement.Partition).Quality;

    /// <summary>A move must not buy an even load with much shorter windows.</summary>
    public static long LeastLookaheadAfter(RankLinks first) => Math.Max(1, first.LeastLookahead / 2);

    public override IEngine CreateEngine(Func<bool> wantsStop) => Arranger is null
        ? protocol.CreateEngine(placement.CreateKernel(Transport.Team(Transport.Size)))
        : new MovingEngine(protocol, placement, Transport, Arranger(), LeastLookahead);
}
