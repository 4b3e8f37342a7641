using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport;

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

    /// <summary>What it tells <c>auto</c> after a trial; null if that should never take it.</summary>
    public virtual Opinion? Consider(Trial trial) => null;

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        int ranks = Math.Min(MostRanks, world.Size);
        Footprint.RefuseIfTooLarge(subject.Blueprint.ExpectedBytes, ranks, world);
        return Plan(Placement.Of(subject, options.Partition, ranks), world);
    }

    public RunPlan Plan(Placement placement, ITransport world)
    {
        Blueprint blueprint = placement.Subject.Blueprint;
        List<string> remarks = [];
        if (NeedsLookahead && placement.LinksOf(world).Tightest is { Lookahead: 0 } link)
        {
            placement = placement with { Partition = Colocation.Apply(placement.Partition, blueprint) };
            remarks.Add($"The link from {blueprint.Describe(link)} has no lookahead, "
                + "so the LPs that such links join share a rank. time-warp can part them.");
        }

        if (Remark(blueprint) is { } remark) remarks.Add(remark);
        int ranks = placement.Partition.Ranks;
        ITransport taking = ranks < world.Size ? new SubsetTransport(world, ranks) : world;
        return new LpPlan(this, placement, taking) { Remarks = remarks };
    }

    /// <summary>The engine owns the kernel from now on.</summary>
    public abstract IEngine CreateEngine(RankKernel kernel);

    /// <summary>What the user might not expect of it with this model; null if there is nothing.</summary>
    protected virtual string? Remark(Blueprint blueprint) => null;

    sealed class LpPlan(LpProtocol protocol, Placement placement, ITransport transport)
        : RunPlan(protocol, placement.Subject.Model, transport)
    {
        readonly LpProtocol protocol = protocol;

        public override PartitionQuality Quality => placement.Quality;

        public override IEngine CreateEngine(Func<bool> wantsStop) =>
            protocol.CreateEngine(placement.CreateKernel(Transport));
    }
}
