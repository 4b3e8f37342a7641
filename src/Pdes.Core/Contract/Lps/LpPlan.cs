namespace Pdes.Contract;

/// <summary>A run of LPs: where they start, and whether they move.</summary>
sealed class LpPlan(LpProtocol protocol, Placement placement, ITransport transport)
    : RunPlan(protocol, placement.Subject.Model, transport)
{
    readonly LpProtocol protocol = protocol;

    public required bool Moves { get; init; }

    /// <summary>If given, the LPs are all on rank 0 while there are fewer events per tick.</summary>
    public required double? DensityToSpread { get; init; }

    /// <summary>Null to go by the measured load.</summary>
    public required Func<IBalancer>? Balancer { get; init; }

    /// <summary>Of any link that a move may cut.</summary>
    public required long LeastLookahead { get; init; }

    public Blueprint Blueprint => placement.Subject.Blueprint;

    public override PartitionQuality Quality => placement.Quality;

    public override IEngine CreateEngine(Func<bool> wantsStop)
    {
        if (!Moves) return protocol.CreateEngine(placement.CreateKernel(Transport.Team(Transport.Size)));
        if (DensityToSpread is not { } density)
            return Moving(placement, Balancer?.Invoke() ?? new LoadBalancer(Transport));

        Partition spread = placement.Partition;
        Partition gathered = BlockPartition.AllOnFirst(spread.ProcessCount, spread.Ranks);
        return Moving(placement.With(gathered), new SpreadingBalancer(Transport, spread, density));
    }

    MovingEngine Moving(Placement start, IBalancer balancer) =>
        new(protocol, start, Transport.Team(Transport.Size), balancer, LeastLookahead);
}
