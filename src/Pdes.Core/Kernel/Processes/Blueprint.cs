using System.Reflection;
using Pdes.Engines.Lookback;
using Pdes.Partitioning;

namespace Pdes.Kernel;

/// <summary>What an LP type can do besides handling events in order. Each includes those before it.</summary>
enum Ability
{
    None,
    Lookahead,
    Lookback,
}

/// <summary>A model's LPs and links, before they are placed on ranks. Its size follows the links, not the LPs.</summary>
abstract class Blueprint : Topology
{
    readonly List<(ProcessRange Ids, Ability Ability)> abilities = [];

    /// <summary>The least memory that the whole model needs.</summary>
    public double ExpectedBytes { get; protected set; }

    public bool AnyHas(Ability ability) => abilities.Exists(group => group.Ability >= ability);

    public int? FirstWithout(Ability ability) => abilities.Where(group => group.Ability < ability).Select(group => (int?)group.Ids.First).FirstOrDefault();

    public abstract RankKernel CreateKernel(Model model, Partition partition, Channels channels);

    protected ProcessRange Reserve(int count, Ability ability)
    {
        ProcessRange ids = Reserve(count);
        if (count > 0) abilities.Add((ids, ability));
        return ids;
    }
}

sealed class Blueprint<TMessage> : Blueprint where TMessage : unmanaged
{
    readonly List<Func<RankKernel<TMessage>, ProcessGroup<TMessage>>> groups = [];

    public ProcessRange Add<TProcess>(int count, Func<int, TProcess> create) where TProcess : struct, IProcess<TMessage>
    {
        StateRules.Check(typeof(TProcess), typeof(TMessage));
        (Ability ability, Type group) =
            typeof(TProcess).IsAssignableTo(typeof(ILookbackProcess<TMessage>)) ? (Ability.Lookback, typeof(LookbackGroup<,>))
            : typeof(TProcess).IsAssignableTo(typeof(ILookaheadProcess<TMessage>)) ? (Ability.Lookahead, typeof(LookaheadGroup<,>))
            : (Ability.None, typeof(ProcessGroup<,>));
        ProcessRange ids = Reserve(count, ability);
        ExpectedBytes += (double)count * (Unsafe.SizeOf<ProcessHeader>() + Unsafe.SizeOf<TProcess>());

        // C# cannot narrow a type parameter's constraints by a test, so the group is made by reflection.
        ConstructorInfo constructor = group.MakeGenericType(typeof(TMessage), typeof(TProcess)).GetConstructors()[0];
        if (count > 0) groups.Add(kernel => (ProcessGroup<TMessage>)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, [kernel, ids, create], null));
        return ids;
    }

    public void ExpectEvents(long pending) => ExpectedBytes += (double)pending * Unsafe.SizeOf<Event<TMessage>>();

    public override RankKernel CreateKernel(Model model, Partition partition, Channels channels) =>
        new RankKernel<TMessage>(model, this, partition, channels, groups);
}
