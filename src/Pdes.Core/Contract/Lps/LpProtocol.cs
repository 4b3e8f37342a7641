namespace Pdes.Contract;

/// <summary>What a protocol expects of itself, and why it would gain from more ranks or would not.</summary>
/// <param name="EventNanoseconds">The run's wall time over its events; infinite if it has no hope.</param>
sealed record Opinion(double EventNanoseconds, string Reason);

/// <summary>A protocol that shares a model's LPs among the ranks, each in a kernel.</summary>
abstract class LpProtocol(string name) : Protocol(name)
{
    public static StateForm LpState { get; } = new("Lps");

    public sealed override StateForm State => LpState;

    /// <summary>Whether every link between two ranks must have some lookahead.</summary>
    public virtual bool NeedsLookahead => true;

    /// <summary>Whether it runs events in loops of its own, which must be compiled and take longer for each.</summary>
    public virtual bool HasOwnLoops => false;

    protected virtual int MostRanks => int.MaxValue;

    /// <summary>False if what it reports would be lost when LPs move.</summary>
    protected virtual bool LetsLpsMove => true;

    /// <summary>
    /// The ranks in the order in which LPs should be given to them. A pin names a rank by its own number.
    /// </summary>
    public static ITransport InOrderOfHosts(ITransport world, Blueprint blueprint) =>
        blueprint.Pins.Count > 0 ? world : RenumberedTransport.ByHost(world);

    /// <summary>What it tells <c>auto</c>; null if that should not take it under such conditions.</summary>
    public virtual Opinion? Consider(Conditions conditions) => null;

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        int ranks = Math.Min(MostRanks, world.Size);
        Footprint.RefuseIfTooLarge(subject.Blueprint, ranks, world);
        world = InOrderOfHosts(world, subject.Blueprint);
        return Plan(Placement.Of(subject, options.Partition, world.Hosts.First(ranks)), options, world);
    }

    /// <summary>Collective.</summary>
    public LpPlan Plan(Placement placement, RunOptions options, ITransport world)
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
        ITransport taking = world.First(ranks);
        bool moves = ranks > 1 && LetsLpsMove && options.Rebalances
            && Footprint.LeavesRoomToMove(blueprint, ranks, world);
        return new LpPlan(this, placement, taking)
        {
            Remarks = remarks,
            Arranger = moves ? options.Arranger ?? (() => new Steward(taking, watch: null)) : null,
            LeastLookahead = LpPlan.LeastLookaheadAfter(links),
        };
    }

    /// <summary>The engine owns the kernel from now on.</summary>
    public abstract KernelEngine CreateEngine(RankKernel kernel);

    /// <summary>What the user might not expect of it with this model; null if there is nothing.</summary>
    protected virtual string? Remark(Blueprint blueprint) => null;
}
