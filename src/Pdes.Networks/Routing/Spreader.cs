namespace Pdes.Networks.Routing;

/// <summary>
/// Follows traffic through the network without simulating it. It takes one destination at a time, so it needs no
/// node's routes.
/// </summary>
sealed class Spreader(Backbone backbone, Ecmp ecmp)
{
    readonly ShortestPaths paths = new(backbone);
    readonly PriorityQueue<int, (long, int)> farthestFirst = new();
    readonly double[] amounts = new double[backbone.Hubs.Length];
    readonly List<Arc> choices = [];
    (int Hub, int Epoch) aim = (-1, 0);

    /// <summary>The ports that a stream crosses, each after all that lead to it, with its share there.</summary>
    public List<(int Port, double Share)> PathOf(int from, int to, uint flow, int epoch)
    {
        var path = new List<(int, double)>();
        Topology topology = backbone.Topology;
        if (backbone.HubOf[from] < 0) path.Add((topology.FirstPortOf(from), 1));
        Packet? sample = ecmp.IsByPacket ? null : new() { Flow = flow, Destination = to };
        double arrives = Spread([(from, 1)], to, epoch, sample, (port, share) => path.Add((port, share)));
        if (backbone.HubOf[to] < 0 && arrives > 0) path.Add((topology.Ports[topology.FirstPortOf(to)].Reverse, 1));
        return path;
    }

    /// <summary>Moves amounts from the anchors of some nodes to that of another, and returns what arrives.</summary>
    /// <param name="sample">A packet of the one flow that all belongs to; null to use all equal paths evenly.</param>
    public double Spread(
        IEnumerable<(int Node, double Amount)> senders, int to, int epoch, Packet? sample, Action<int, double> load)
    {
        int goal = backbone.HubOf[backbone.AnchorOf(to)];
        if (aim != (goal, epoch)) paths.Search(goal, epoch, isInward: true);
        aim = (goal, epoch);
        foreach ((int node, double amount) in senders) Put(backbone.HubOf[backbone.AnchorOf(node)], amount);

        double arrived = 0;
        while (farthestFirst.TryDequeue(out int hub, out _))
        {
            double amount = amounts[hub];
            amounts[hub] = 0;
            if (hub == goal) arrived = amount;
            FindChoices(hub, sample);
            foreach (Arc arc in choices)
            {
                load(arc.Port, amount / choices.Count);
                Put(arc.Hub, amount / choices.Count);
            }
        }

        return arrived;
    }

    void Put(int hub, double amount)
    {
        if (amounts[hub] == 0 && amount > 0) farthestFirst.Enqueue(hub, (-paths.Distances[hub], hub));
        amounts[hub] += amount;
    }

    void FindChoices(int hub, Packet? sample)
    {
        choices.Clear();
        (int first, int end) = backbone.ArcsOf(hub);
        for (int arc = first; arc < end; arc++)
        {
            bool isUp = paths.Costs[arc] != ShortestPaths.Unreachable;
            long overThis = paths.Distances[backbone.Arcs[arc].Hub] + backbone.Costs[arc];
            if (isUp && overThis == paths.Distances[hub] && choices.Count < PortChoice.MostPorts)
                choices.Add(backbone.Arcs[arc]);
        }

        if (sample is not { } packet || choices.Count < 2) return;
        Arc chosen = choices[ecmp.Pick(packet, backbone.Hubs[hub], choices.Count)];
        choices.Clear();
        choices.Add(chosen);
    }
}
