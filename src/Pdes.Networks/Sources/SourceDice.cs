namespace Pdes.Networks.Sources;

/// <summary>
/// The random numbers of one node's traffic, which are the same whatever the ports do. Its sources share one stream,
/// unless streams are paired: then each has its own, which stands in <see cref="Random"/> while it draws.
/// </summary>
struct SourceDice
{
    public RandomStream Random;

    // By the index of a stream, or the complement of that of a source of flows.
    Map<int, RandomStream> paired;

    public void Start(Fabric fabric, ref Context<Packet> sim)
    {
        Random = sim.Random.Split();
        var model = sim.Model<Model<Packet>>();
        if (!model.IsPaired) return;

        RandomStream ofNode = model.StreamNamed(fabric.Network.Topology.Nodes.Names[sim.Self]);
        sim.Random = ofNode.For(-1);
        List<FlowSource> flows = fabric.Network.Workload.Flows;
        IEnumerable<(int Key, TrafficGroup Group)> sources = fabric.StreamsAt(sim.Self)
            .Select(stream => (stream.Index, (TrafficGroup)stream.Group))
            .Concat(fabric.Network.FlowsByNode[sim.Self].Select(flow => (~flow, (TrafficGroup)flows[flow].Group)));
        foreach (IGrouping<TrafficGroup, int> keys in sources.GroupBy(source => source.Group, source => source.Key))
        {
            RandomStream ofGroup = keys.Key.Name is { } name ? ofNode.ForName(name) : ofNode.For(~(1 + keys.Key.Index));
            foreach ((int copy, int key) in keys.Index()) paired.Set(key, ofGroup.For(copy), ref sim);
        }
    }

    /// <summary>Before a source draws.</summary>
    [MethodImpl(AggressiveInlining)]
    public void HandTo(int source, ref Context<Packet> sim)
    {
        if (paired.Count > 0) Load(source, ref sim);
    }

    /// <summary>After it has drawn.</summary>
    [MethodImpl(AggressiveInlining)]
    public void TakeFrom(int source, ref Context<Packet> sim)
    {
        if (paired.Count > 0) Store(source, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Load(int source, ref Context<Packet> sim) => Random = paired.Get(source, ref sim);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Store(int source, ref Context<Packet> sim) => paired.Set(source, Random, ref sim);
}
