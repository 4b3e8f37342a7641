using Pdes.Contract;
using Pdes.Engines.Conservative;
using Pdes.Engines.Lookback;
using Pdes.Engines.LpChannels;
using Pdes.Engines.Relaxation;
using Pdes.Engines.Segments;
using Pdes.Engines.TimeWarp;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>The protocol and placement of a run. Making one is collective, and every rank gets the same.</summary>
sealed class RunPlan : IEngineFactory
{
    readonly Model model;
    readonly RunOptions options;
    readonly Blueprint? blueprint;
    readonly Partition? partition;
    readonly List<string> remarks = [];
    Partition? latest;

    public RunPlan(Model model, RunOptions options, ITransport world, StateKind? resumed = null)
    {
        (this.model, this.options, Transport, Protocol) = (model, options, world, options.Protocol);
        var applicability = new Applicability(model);
        if (applicability.WhyNot(Protocol) is { } obstacle) throw new AgreedFailureException(obstacle, isBadInput: true);
        if (Protocol == Protocol.Auto && model is IRelaxableQueue && resumed != StateKind.Lps)
            (Protocol, Reason) = (Protocol.Relaxation, "the model is one queue, so its run can be split in time");
        if (Protocol == Protocol.Auto && model is RealizationModel)
            (Protocol, Reason) = (Protocol.Replications, "the model's realizations are independent");
        if (resumed is { } saved && saved != StateKind)
        {
            string fitting = saved == StateKind.Queue ? "relaxation" : "the protocols of LPs, such as sequential, window and time-warp";
            throw new AgreedFailureException($"Protocol {Names.Kebab(Protocol)} keeps another state than the checkpoint holds. It resumes under {fitting}.", isBadInput: true);
        }

        if (Protocol.IsExact() && (options.Segments ?? options.MatchingStates) is not null)
            throw new AgreedFailureException("--segments and --matching-states need --protocol recurrent-state or replications.", isBadInput: true);
        if (!Protocol.IsExact() && options.SampleEvery is not null)
            throw new AgreedFailureException("--sample-every needs an exact protocol, which follows one path through model time.", isBadInput: true);
        if (options.Lines is not null && (Protocol == Protocol.NullMessage ? LpChannelGraph.Obstacle(applicability.Blueprint) : "it needs --protocol null-message") is { } problem)
            throw new AgreedFailureException($"--channels lp cannot be used: {problem}. null-message with --channels rank runs any model of LPs.", isBadInput: true);
        if (!Protocol.IsExact() && model.Settings is { HasTraces: true, IsRepeated: false })
            throw new AgreedFailureException("Every segment would replay the start of the trace. "
                + "Use an exact protocol, or --repeat.", isBadInput: true);
        if (!Protocol.IsExact()) Segments = new(model, Protocol, options, world);
        if (Protocol == Protocol.Relaxation || Segments is not null) return;

        blueprint = applicability.Blueprint;
        int ranks = Protocol == Protocol.Sequential ? 1 : world.Size;
        Footprint.RefuseIfTooLarge(blueprint.ExpectedBytes, ranks, world);
        if (Protocol == Protocol.Auto) (Protocol, ranks, Reason) = ProtocolChoice.Make(model, blueprint, PartitionOver, world);
        partition = PartitionOver(ranks);
        if (Protocol != Protocol.TimeWarp && Links().Tightest is { Lookahead: 0 } link)
        {
            partition = Colocation.Apply(partition, blueprint);
            remarks.Add($"The link from {blueprint.Describe(link)} has no lookahead, so the LPs that such links join share a rank. time-warp can part them.");
        }

        if (Protocol.LooksBack() && blueprint.FirstWithout(Ability.Lookback) is { } ordinary)
            remarks.Add($"Some LPs have no lookback and wait for their inputs as under window, such as {blueprint.NameOf(ordinary)}.");
        if (partition.Ranks < world.Size) Transport = new SubsetTransport(world, partition.Ranks);
    }

    public Protocol Protocol { get; }

    public StateKind StateKind => !Protocol.IsExact() ? StateKind.Segments : Protocol == Protocol.Relaxation ? StateKind.Queue : StateKind.Lps;

    /// <summary>Null under an exact protocol.</summary>
    public SegmentPlan? Segments { get; }

    /// <summary>Where the engine's time ends: in ticks, or in segments.</summary>
    public long Horizon => Segments?.Count ?? model.Settings.End;

    /// <summary>The ranks that have a part in the run.</summary>
    public ITransport Transport { get; }

    public bool TakesPart => Transport.Rank < Transport.Size;

    /// <summary>Why <c>auto</c> chose the protocol; null if the user did.</summary>
    public string? Reason { get; }

    /// <summary>What the user might not expect of the protocol that they chose.</summary>
    public IReadOnlyList<string> Remarks => remarks;

    /// <summary>Null if the run has no LPs.</summary>
    public PartitionQuality? Quality => partition is null ? null : PartitionQuality.Of(Kind, partition, blueprint!);

    PartitionKind Kind => options.Partition ?? (blueprint!.DescribesLoad ? PartitionKind.Graph : PartitionKind.Block);

    public IEngine CreateEngine(Func<bool> wantsStop) =>
        Segments is not null ? new SegmentEngine(model, Segments, Transport, wantsStop)
        : blueprint is null || partition is null ? new RelaxationEngine(model, (IRelaxableQueue)model, Transport)
        : blueprint.CreateKernel(model, partition, new Channels(Transport, Links())).Accept(this);

    IEngine IEngineFactory.Create<TMessage>(RankKernel<TMessage> kernel)
    {
        var figures = new Figures();
        return Protocol switch
        {
            Protocol.NullMessage when options.Lines is { } lines => new LpChannelEngine<TMessage>(kernel, lines, figures),
            Protocol.NullMessage => new NullMessageEngine(kernel, new LookaheadRules(kernel), figures),
            Protocol.Window => new WindowEngine(kernel, new LookaheadRules(kernel), figures),
            Protocol.TimeWarp => new TimeWarpEngine<TMessage>(kernel),
            Protocol.Lookback => new WindowEngine(kernel, new LookbackRules(kernel, figures, isHybrid: false), figures),
            Protocol.LookbackEit => new NullMessageEngine(kernel, new LookbackRules(kernel, figures, isHybrid: false), figures),
            Protocol.HybridLookback => new WindowEngine(kernel, new LookbackRules(kernel, figures, isHybrid: true), figures),
            Protocol.LookaheadEit => new NullMessageEngine(kernel, new LookaheadRules(kernel, byReceiver: true), figures),
            _ => new SequentialEngine(kernel, new LookaheadRules(kernel), figures),
        };
    }

    Partition PartitionOver(int ranks) => latest?.Ranks == ranks ? latest : latest = Partition.Create(Kind, blueprint!, ranks);

    RankLinks Links() => new(blueprint!, partition!, Transport.Rank, Transport.Size);
}
