namespace Pdes.Networks.RareLosses;

/// <summary>Finds the ports and streams that bear on one port, and what their backlogs are worth.</summary>
sealed class ScopeFinder(Network network, Crossings crossings, Bottleneck target)
{
    readonly Port[] ports = network.Topology.Ports;
    readonly HashSet<int> included = [];
    readonly HashSet<int> leadingOn = [];

    /// <param name="isRepeated">Whether whole runs are made, in which the start matters.</param>
    public Scope Find(FedQueue queue, bool isRepeated)
    {
        Include();
        PacketStream[] streams =
            [.. included.SelectMany(port => crossings.ByPort[port], (_, crossing) => crossing.Stream).Distinct()];
        bool mayShiftClocks = !isRepeated && !Array.Exists(streams, KeepsItsPhase);
        Dictionary<int, long> ahead = mayShiftClocks ? DelaysToTarget() : [];

        ILookup<int, PacketStream> streamsByNode = streams.ToLookup(stream => stream.From);
        Dictionary<int, int?> feeds =
            target.BurstyStreams.ToDictionary(bursty => bursty.Stream, bursty => (int?)bursty.Feed);
        var nodes = new NodeInScope?[network.Topology.Nodes.Count];
        foreach (int node in included.Select(port => ports[port].Node).Distinct())
        {
            PacketStream[] own = [.. streamsByNode[node]];
            double[] worths = [.. network.Topology.PortsOf(node).Select(port => queue.WorthOfTick * WeightOf(port))];
            nodes[node] = new(own, Array.ConvertAll(own, stream => feeds.GetValueOrDefault(stream.Index)), worths);
        }

        return new(queue, included.ToDictionary(port => port, DelayOf), nodes);

        long? DelayOf(int port) => leadingOn.Contains(port)
            ? network.DelayOf(port)
                + ahead.GetValueOrDefault(ports[port].Peer) - ahead.GetValueOrDefault(ports[port].Node)
            : null;
    }

    /// <summary>Whether it matters when it starts, even long after.</summary>
    static bool KeepsItsPhase(PacketStream stream)
    {
        static bool IsFixed(Duration duration) => duration.Distribution.Mean == duration.Distribution.Min;
        return stream.Group.Bursts is var (on, off) ? IsFixed(on) && IsFixed(off) : IsFixed(stream.Gap!);
    }

    /// <summary>The target, all that leads to a port that is included, and all that shares a buffer with one.</summary>
    void Include()
    {
        var found = new Stack<int>([target.Port]);
        while (found.TryPop(out int port))
        {
            if (!included.Add(port)) continue;
            int node = ports[port].Node;
            IEnumerable<int> feeders = crossings.ByPort[port]
                .SelectMany(crossing => crossings.Paths[crossing.Stream.Index], (_, step) => step.Port)
                .Where(earlier => ports[earlier].Peer == node);
            foreach (int feeder in feeders.Where(leadingOn.Add)) found.Push(feeder);
            if (!ports[port].Rules.SharesBuffer) continue;
            foreach (int sibling in network.Topology.PortsOf(node).Where(own => ports[own].Rules.SharesBuffer))
                found.Push(sibling);
        }
    }

    /// <summary>
    /// By node, its least delay to the target. Independent sources in a steady state do not notice if each node's clock
    /// is put on by that much. Most delays are then 0, so no burst can hide on a long link from the importance.
    /// </summary>
    Dictionary<int, long> DelaysToTarget()
    {
        var delays = new Dictionary<int, long>();
        var reached = new PriorityQueue<int, long>([(ports[target.Port].Node, 0)]);
        ILookup<int, int> feeders = leadingOn.ToLookup(port => ports[port].Peer);
        while (reached.TryDequeue(out int node, out long delay))
        {
            if (!delays.TryAdd(node, delay)) continue;
            foreach (int port in feeders[node]) reached.Enqueue(ports[port].Node, delay + network.DelayOf(port));
        }

        return delays;
    }

    /// <summary>
    /// A tick of a port's backlog counts by the work that it holds for the target, and less if it comes slowly.
    /// </summary>
    double WeightOf(int port)
    {
        if (port == target.Port) return 1;
        if (!leadingOn.Contains(port)) return 0;
        double all = 0;
        double forTarget = 0;
        foreach ((PacketStream stream, double share) in crossings.ByPort[port])
        {
            List<(int Port, double Share)> path = crossings.Paths[stream.Index];
            int atTarget = path.FindIndex(step => step.Port == target.Port);
            bool goesOnThere = atTarget > path.FindIndex(step => step.Port == port);
            all += share * crossings.Rates[stream.Index];
            if (goesOnThere) forTarget += share * path[atTarget].Share * crossings.Rates[stream.Index];
        }

        double speed = ports[port].Rules.Rate / ports[target.Port].Rules.Rate;
        return forTarget == 0 ? 0 : forTarget / all * speed * Math.Min(1, speed);
    }
}
