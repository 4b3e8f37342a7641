namespace Pdes.Kernel;

/// <summary>A model's LPs and links, not yet placed on ranks. It takes a few bytes a link, and none an LP.</summary>
abstract class Blueprint(Type message) : Topology
{
    // In a rank's tables, at least.
    const int BytesPerLink = 4;

    /// <summary>The least memory that the ranks' shares need between them.</summary>
    public double ExpectedBytes => StateBytes + (double)BytesPerLink * Links.Count;

    /// <summary>Of the LPs, their collections and their events.</summary>
    public double StateBytes { get; set; }

    /// <summary>Of an LP's header and struct.</summary>
    public double MeanSlotBytes => SlotBytes / Math.Max(1, ProcessCount);

    protected double SlotBytes { get; set; }

    protected List<ProcessKind> Kinds { get; } = [];

    protected Dictionary<int, int> AdditionsByFirstId { get; } = [];

    /// <summary>The LPs that implement a generic interface, like <see cref="ILookaheadProcess{TMessage}"/>.</summary>
    public IEnumerable<ProcessRange> With(Type ability) => Matching(ability, implements: true);

    /// <summary>The name of the first LP that does not implement it; null if all do.</summary>
    public string? FirstWithout(Type ability) =>
        Matching(ability, implements: false) is [var ids, ..] ? NameOf(ids.First) : null;

    /// <summary>Which call of <c>Add</c> has made these LPs, from 0.</summary>
    public int AdditionOf(ProcessRange ids) => AdditionsByFirstId[ids.First];

    public Population Population() => Kernel.Population.Of(message, Kinds.Select(kind => (kind.Ids, kind.Type)));

    public abstract RankKernel CreateKernel(Model model, Partition partition, RankLinks links, ITransport transport);

    List<ProcessRange> Matching(Type ability, bool implements)
    {
        Type closed = ability.MakeGenericType(message);
        var matching = new List<ProcessRange>();
        foreach (ProcessKind kind in Kinds)
            if (kind.Type.IsAssignableTo(closed) == implements) matching.Add(kind.Ids);
        return matching;
    }

    /// <param name="Create">Makes an LP's state from its index in <paramref name="Ids"/>.</param>
    protected sealed record ProcessKind(ProcessRange Ids, Type Type, Delegate Create);
}

sealed class Blueprint<TMessage>() : Blueprint(typeof(TMessage)) where TMessage : unmanaged
{
    int additions;

    public ProcessRange Add<TProcess>(int count, Func<int, TProcess> create) where TProcess : struct, IProcess<TMessage>
    {
        StateRules.Check(typeof(TProcess), typeof(TMessage));
        ProcessRange ids = Reserve(count);
        double bytes = (double)count * (Unsafe.SizeOf<ProcessHeader>() + Unsafe.SizeOf<TProcess>());
        SlotBytes += bytes;
        StateBytes += bytes;
        AdditionsByFirstId[ids.First] = additions++;
        if (count > 0) Kinds.Add(new(ids, typeof(TProcess), create));
        return ids;
    }

    public void ExpectEvents(long pending) => StateBytes += (double)pending * Unsafe.SizeOf<Event<TMessage>>();

    public override RankKernel CreateKernel(Model model, Partition partition, RankLinks links, ITransport transport) =>
        new RankKernel<TMessage>(model, this, partition, links, transport);

    /// <summary>One for each kind of LP that the kernel's rank hosts any of.</summary>
    public ProcessGroup[] CreateGroups(RankKernel<TMessage> kernel)
    {
        List<ProcessKind> own = Kinds.FindAll(kind => kernel.Partition.LocalsOf(kernel.Rank, kind.Ids).Count > 0);
        LinkTable[] links = LinkTable.Of([.. own.Select(kind => kind.Ids)], Links, kernel.Partition, kernel.Rank);
        var groups = new ProcessGroup[own.Count];
        foreach ((int index, (ProcessRange ids, Type type, Delegate create)) in own.Index())
        {
            bool looksAhead = type.IsAssignableTo(typeof(ILookaheadProcess<TMessage>));
            Type group = looksAhead ? typeof(LookaheadGroup<,>) : typeof(ProcessGroup<,>);
            groups[index] =
                Narrowing.Construct<ProcessGroup>(group, [typeof(TMessage), type], kernel, ids, links[index], create);
        }

        return groups;
    }
}
