using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Protocols;
using Pdes.Protocols.TimeWarp;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>The protocol and placement of a run. Making one is collective, and every rank gets the same.</summary>
sealed class RunPlan : IEngineFactory
{
    readonly Model model;
    readonly Blueprint? blueprint;
    readonly Partition? partition;

    public RunPlan(Model model, RunOptions options, ITransport world)
    {
        (this.model, Transport, Protocol) = (model, world, options.Protocol);
        if (WhyNot(model, Protocol) is { } obstacle) throw new AgreedFailureException(obstacle, isBadInput: true);
        if (Protocol == Protocol.Auto && model is IRelaxableQueue)
            (Protocol, Reason) = (Protocol.Relaxation, "the model is one queue, so its run can be split in time");
        if (Protocol == Protocol.Relaxation) return;

        Blueprint described = blueprint = model.Describe();
        int ranks = Protocol == Protocol.Sequential ? 1 : world.Size;
        if (Protocol == Protocol.Auto) (Protocol, ranks, Reason) = ProtocolChoice.Make(model, described, PartitionOver, world);
        partition = PartitionOver(ranks);
        if (Protocol != Protocol.TimeWarp && Links().Tightest is { Lookahead: 0 } link)
        {
            partition = Colocation.Apply(partition, described);
            Remark = $"The link from {described.Describe(link)} has no lookahead, so the LPs that such links join share a rank. time-warp can part them.";
        }

        if (partition.Ranks < world.Size) Transport = new GroupTransport(world, partition.Ranks);

        Partition PartitionOver(int count) => Partition.Create(options.Partition, described.ProcessCount, count);
    }

    public Protocol Protocol { get; }

    /// <summary>The ranks that have a part in the run.</summary>
    public ITransport Transport { get; }

    public bool TakesPart => Transport.Rank < Transport.Size;

    /// <summary>Why <c>auto</c> chose the protocol; null if the user did.</summary>
    public string? Reason { get; }

    /// <summary>Anything about the placement that the user would not expect.</summary>
    public string? Remark { get; }

    /// <summary>What keeps a protocol from running a model; null if nothing does.</summary>
    public static string? WhyNot(Model model, Protocol protocol) => protocol == Protocol.Relaxation && model is not IRelaxableQueue
        ? "Protocol relaxation needs a model that is one queue, such as atm. This model runs under sequential, null-message, window and time-warp."
        : null;

    public IEngine CreateEngine() => blueprint is null || partition is null
        ? new RelaxationEngine(model, (IRelaxableQueue)model, Transport)
        : blueprint.CreateKernel(model, partition, new Channels(Transport, Links())).Accept(this);

    IEngine IEngineFactory.Create<TMessage>(RankKernel<TMessage> kernel) => Protocol switch
    {
        Protocol.NullMessage => new NullMessageProtocol(kernel),
        Protocol.Window => new WindowProtocol(kernel),
        Protocol.TimeWarp => new TimeWarpProtocol<TMessage>(kernel),
        _ => new SequentialProtocol(kernel),
    };

    RankLinks Links() => new(blueprint!, partition!, Transport.Rank, Transport.Size);
}
