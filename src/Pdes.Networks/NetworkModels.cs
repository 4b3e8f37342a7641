using Pdes.Networks.Catalogs;
using Pdes.Networks.Controls;
using Pdes.Networks.PlugIns;
using Pdes.Networks.Queues;

namespace Pdes.Networks;

/// <summary>
/// Makes packet networks, with the built-in queue disciplines and congestion controls and any of your own. Register it
/// with <c>AddModel("network", new NetworkModels().Create)</c>.
/// </summary>
public sealed class NetworkModels
{
    public NetworkModels()
        : this(new(typeof(EitherQueue<,>), Lanes.ByName), new(typeof(EitherControl<,>), BuiltInControl.ByName))
    {
    }

    NetworkModels(Catalog schedulers, Catalog transports)
    {
        Schedulers = schedulers;
        Transports = transports;
    }

    internal Catalog Schedulers { get; }

    internal Catalog Transports { get; }

    /// <summary>The same, with one more value for the key <c>scheduler</c>.</summary>
    /// <param name="read">Makes what each port starts from. It gets the keys of <c>{ kind = name, ... }</c>.</param>
    public NetworkModels WithScheduler<TQueue>(string name, Func<ScenarioKeys, TQueue> read)
        where TQueue : unmanaged, IQueueDiscipline =>
        new(Schedulers.With(name, read), Transports);

    /// <summary>The same, with one more value for the key <c>transport</c>.</summary>
    /// <param name="read">Makes what each flow starts from. It gets the keys of <c>{ kind = name, ... }</c>.</param>
    public NetworkModels WithTransport<TControl>(string name, Func<ScenarioKeys, TControl> read)
        where TControl : unmanaged, ICongestionControl =>
        new(Schedulers, Transports.With(name, read));

    public Model Create(ScenarioKeys keys) => new NetworkModel(keys, this);

    internal NodeType NodeType()
    {
        bool isPlain = Schedulers.State == typeof(Lanes) && Transports.State == typeof(BuiltInControl);
        if (isPlain) return new NodeType<Lanes, BuiltInControl>();
        Type withPlugIns = typeof(NodeType<,>).MakeGenericType(Schedulers.State, Transports.State);
        return (NodeType)Activator.CreateInstance(withPlugIns)!;
    }
}

/// <summary>Adds the LPs of the type that has room for a catalog's plug-ins.</summary>
abstract class NodeType
{
    /// <param name="prepare">Is called for each node that this rank hosts.</param>
    public abstract void Add(Layout<Packet> layout, int count, Action<int> prepare);
}

sealed class NodeType<TQueue, TControl> : NodeType
    where TQueue : unmanaged, IQueueDiscipline
    where TControl : unmanaged, ICongestionControl
{
    public override void Add(Layout<Packet> layout, int count, Action<int> prepare) => layout.Add(count, node =>
    {
        prepare(node);
        return default(Node<TQueue, TControl>);
    });
}
