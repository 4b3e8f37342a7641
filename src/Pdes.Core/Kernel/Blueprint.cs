using Pdes.Partitioning;

namespace Pdes.Kernel;

readonly record struct Link(ProcessRange From, ProcessRange To, long Lookahead);

/// <summary>A model's LPs and links, before they are placed on ranks. Its size follows the links, not the LPs.</summary>
abstract class Blueprint
{
    readonly List<Link> links = [];

    public int ProcessCount { get; protected set; }

    public IReadOnlyList<Link> Links => links;

    /// <summary>The ticks from a stop request to the end of the run; null if the model makes none.</summary>
    public long? StopNotice { get; set; }

    public Func<int, string> NameOf { get; set; } = id => $"LP {id}";

    public string Describe(Link link) => $"{Describe(link.From)} to {Describe(link.To)}";

    public void Connect(Link link)
    {
        if (link.From.Count == 0 || link.To.Count == 0) return;
        if (!Exists(link.From) || !Exists(link.To))
            throw new ModelException($"A link names an LP that has not been added: the model has {ProcessCount} so far.");
        if (link.Lookahead < 0)
            throw new ModelException($"The link from {Describe(link)} has a negative lookahead.");
        links.Add(link with { Lookahead = Math.Min(link.Lookahead, TimeScale.MaxTicks) });
    }

    public abstract RankKernel CreateKernel(Model model, Partition partition, Channels channels);

    string Describe(ProcessRange range) => range.Count == 1 ? NameOf(range.First) : $"LPs {range.First}-{range.End - 1}";

    bool Exists(ProcessRange range) => range.First >= 0 && range.Count > 0 && range.Count <= ProcessCount - range.First;
}

sealed class Blueprint<TMessage> : Blueprint where TMessage : unmanaged
{
    readonly List<Func<RankKernel<TMessage>, ProcessGroup<TMessage>>> groups = [];

    public ProcessRange Add<TProcess>(int count, Func<int, TProcess> create) where TProcess : unmanaged, IProcess<TMessage>
    {
        if (count < 0 || count > int.MaxValue - ProcessCount)
            throw new ModelException($"Cannot add {count} LPs to the {ProcessCount} that the model has.");
        var range = new ProcessRange(ProcessCount, count);
        ProcessCount += count;
        groups.Add(kernel => new ProcessGroup<TMessage, TProcess>(kernel, range, create));
        return range;
    }

    public override RankKernel CreateKernel(Model model, Partition partition, Channels channels) =>
        new RankKernel<TMessage>(model, this, partition, channels, groups);
}
