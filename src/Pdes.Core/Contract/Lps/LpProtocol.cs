namespace Pdes.Contract;

/// <summary>Whether a protocol would gain from a trial's ranks, and why or why not.</summary>
sealed record Opinion(bool Pays, string Reason);

/// <summary>A protocol that shares a model's LPs among the ranks, each in a kernel.</summary>
abstract class LpProtocol(string name) : Protocol(name)
{
    public static StateForm LpState { get; } = new("Lps");

    public sealed override StateForm State => LpState;

    protected virtual int MostRanks => int.MaxValue;

    /// <summary>Whether every link between two ranks must have some lookahead.</summary>
    protected virtual bool NeedsLookahead => true;

    /// <summary>False if what it reports would be lost when LPs move.</summary>
    protected virtual bool LetsLpsMove => true;

    /// <summary>What it tells <c>auto</c> after a trial; null if that should never take it.</summary>
    public virtual Opinion? Consider(Trial trial) => null;

    /// <summary>
    /// The events per tick, on all ranks together, at which it would begin to pay. Null unless it runs as fast as
    /// <c>sequential</c> with all LPs on one rank, so that <c>auto</c> can begin there.
    /// </summary>
    public virtual double? DensityToPay(Trial trial) => null;

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        int ranks = Math.Min(MostRanks, world.Size);
        Footprint.RefuseIfTooLarge(subject.Blueprint, ranks, world);
        return Plan(Placement.Of(subject, options.Partition, ranks), options, world);
    }

    /// <summary>Collective.</summary>
    /// <param name="densityToSpread">If given, the LPs are on rank 0 while there are fewer events per tick.</param>
    public LpPlan Plan(Placement placement, RunOptions options, ITransport world, double? densityToSpread = null)
    {
        Blueprint blueprint = placement.Subject.Blueprint;
        List<string> remarks = [];
        RankLinks links = placement.LinksOf(world);
        if (NeedsLookahead && links.Tightest is { Lookahead: 0 } link)
        {
            placement = placement.Colocated();
            links = placement.LinksOf(world);
            remarks.Add($"The link from {blueprint.Describe(link)} has no lookahead, "
                + "so the LPs that such links join share a rank. time-warp can part them.");
        }

        if (Remark(blueprint) is { } remark) remarks.Add(remark);
        int ranks = placement.Partition.Ranks;
        ITransport taking = ranks < world.Size ? new SubsetTransport(world, ranks) : world;
        bool moves = ranks > 1 && LetsLpsMove && options.Rebalances
            && Footprint.LeavesRoomToMove(blueprint, ranks, world);
        return new LpPlan(this, placement, taking)
        {
            Remarks = remarks,
            Moves = moves,
            DensityToSpread = densityToSpread,
            Balancer = options.Balancer,

            // A move must not buy an even load with much shorter windows.
            LeastLookahead = NeedsLookahead ? Math.Max(1, links.LeastLookahead / 2) : 0,
        };
    }

    /// <summary>The engine owns the kernel from now on.</summary>
    public abstract KernelEngine CreateEngine(RankKernel kernel);

    /// <summary>What the user might not expect of it with this model; null if there is nothing.</summary>
    protected virtual string? Remark(Blueprint blueprint) => null;
}
