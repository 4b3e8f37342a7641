using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Protocols;
using Pdes.TimeParallel;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>The protocol and placement of a run. Every rank works out the same plan by itself.</summary>
sealed class RunPlan
{
    readonly Model model;
    readonly ITransport transport;
    readonly Blueprint? blueprint;
    readonly Partition? partition;

    public RunPlan(Model model, RunOptions options, ITransport transport)
    {
        (this.model, this.transport, Protocol) = (model, transport, options.Protocol);
        if (WhyNot(model, Protocol) is { } obstacle) throw new AgreedFailureException(obstacle, isBadInput: true);
        if (Protocol == Protocol.Auto && model is IRelaxableQueue)
            (Protocol, Reason) = (Protocol.Relaxation, "the model is one queue, so its run can be split in time");
        if (Protocol == Protocol.Relaxation) return;

        blueprint = model.Describe();
        partition = Partition.Create(options.Partition, blueprint.ProcessCount, Protocol == Protocol.Sequential ? 1 : transport.Size);
        if (Links().Tightest is { Lookahead: 0 } link)
        {
            partition = Colocation.Apply(partition, blueprint);
            Remark = $"The link from {link} has no lookahead, so the LPs that such links join share a rank.";
        }

        if (Protocol != Protocol.Auto) return;
        (Protocol, Reason) = partition.Ranks > 1 ? (Protocol.NullMessage, "every link between ranks has lookahead")
            : (Protocol.Sequential, transport.Size == 1 ? "there is one rank" : "links without lookahead join all the LPs");
    }

    public Protocol Protocol { get; }

    /// <summary>Why <c>auto</c> chose the protocol; null if the user did.</summary>
    public string? Reason { get; }

    /// <summary>Anything about the placement that the user would not expect.</summary>
    public string? Remark { get; }

    /// <summary>What keeps a protocol from running a model; null if nothing does.</summary>
    public static string? WhyNot(Model model, Protocol protocol) => protocol == Protocol.Relaxation && model is not IRelaxableQueue
        ? "Protocol relaxation needs a model that is one queue, such as atm. This model runs under sequential, null-message and window."
        : null;

    public IEngine CreateEngine()
    {
        if (blueprint is null || partition is null) return new RelaxationEngine(model, (IRelaxableQueue)model, transport);
        RankKernel kernel = blueprint.CreateKernel(model, partition, new Channels(transport, Links()));
        return Protocol switch
        {
            Protocol.NullMessage => new NullMessageProtocol(kernel),
            Protocol.Window => new WindowProtocol(kernel),
            _ => new SequentialProtocol(kernel),
        };
    }

    RankLinks Links() => new(blueprint!, partition!, transport.Rank, transport.Size);
}
