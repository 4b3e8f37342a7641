using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Kernel;

/// <summary>A model's LPs and links, not yet placed on ranks. Its size follows the links, not the LPs.</summary>
abstract class Blueprint(Type message) : Topology
{
    /// <summary>The least memory that the whole model needs.</summary>
    public double ExpectedBytes { get; protected set; }

    protected List<ProcessKind> Kinds { get; } = [];

    /// <summary>The LPs that implement a generic interface, like <see cref="ILookaheadProcess{TMessage}"/>.</summary>
    public IEnumerable<ProcessRange> With(Type ability) => Matching(ability, implements: true);

    /// <summary>The name of the first LP that does not implement it; null if all do.</summary>
    public string? FirstWithout(Type ability) =>
        Matching(ability, implements: false) is [var ids, ..] ? NameOf(ids.First) : null;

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
    public ProcessRange Add<TProcess>(int count, Func<int, TProcess> create) where TProcess : struct, IProcess<TMessage>
    {
        StateRules.Check(typeof(TProcess), typeof(TMessage));
        ProcessRange ids = Reserve(count);
        ExpectedBytes += (double)count * (Unsafe.SizeOf<ProcessHeader>() + Unsafe.SizeOf<TProcess>());
        if (count > 0) Kinds.Add(new(ids, typeof(TProcess), create));
        return ids;
    }

    public void ExpectEvents(long pending) => ExpectedBytes += (double)pending * Unsafe.SizeOf<Event<TMessage>>();

    public override RankKernel CreateKernel(Model model, Partition partition, RankLinks links, ITransport transport) =>
        new RankKernel<TMessage>(model, this, partition, links, transport);

    /// <summary>One for each kind of LP that the kernel's rank hosts any of.</summary>
    public ProcessGroup[] CreateGroups(RankKernel<TMessage> kernel)
    {
        var groups = new List<ProcessGroup>();
        foreach ((ProcessRange ids, Type type, Delegate create) in Kinds)
        {
            if (kernel.Partition.LocalsOf(kernel.Rank, ids).Count == 0) continue;
            bool looksAhead = type.IsAssignableTo(typeof(ILookaheadProcess<TMessage>));
            Type group = looksAhead ? typeof(LookaheadGroup<,>) : typeof(ProcessGroup<,>);
            groups.Add(Narrowing.Construct<ProcessGroup>(group, [typeof(TMessage), type], kernel, ids, create));
        }

        return [.. groups];
    }
}
