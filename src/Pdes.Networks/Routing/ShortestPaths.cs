namespace Pdes.Networks.Routing;

/// <summary>Dijkstra's search from or to one hub. Its arrays serve search after search.</summary>
sealed class ShortestPaths(Backbone backbone)
{
    public const long Unreachable = long.MaxValue / 4;

    readonly PriorityQueue<int, long> frontier = new();
    (int Epoch, bool IsInward) costsAreOf = (-1, false);

    /// <summary>By hub.</summary>
    public long[] Distances { get; } = new long[backbone.Hubs.Length];

    /// <summary>The hubs that were reached, the nearest first.</summary>
    public List<int> Reached { get; } = [];

    /// <summary>By arc, what it added to the distance in this search.</summary>
    public long[] Costs { get; private set; } = [];

    /// <param name="isInward">Whether to find the distances to the hub, and not from it.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Search(int origin, int epoch, bool isInward)
    {
        if (costsAreOf != (epoch, isInward)) Costs = CostsIn(epoch, isInward);
        costsAreOf = (epoch, isInward);
        long[] distances = Distances;
        long[] costs = Costs;
        Arc[] arcs = backbone.Arcs;
        Array.Fill(distances, Unreachable);
        Reached.Clear();
        distances[origin] = 0;
        frontier.Enqueue(origin, 0);
        while (frontier.TryDequeue(out int hub, out long distance))
        {
            if (distance > distances[hub]) continue;
            Reached.Add(hub);
            (int first, int end) = backbone.ArcsOf(hub);
            for (int arc = first; arc < end; arc++)
            {
                long further = distance + costs[arc];
                if (further >= distances[arcs[arc].Hub]) continue;
                distances[arcs[arc].Hub] = further;
                frontier.Enqueue(arcs[arc].Hub, further);
            }
        }
    }

    long[] CostsIn(int epoch, bool isInward)
    {
        HashSet<int> down = [.. backbone.Failures.DownIn(epoch)];
        long[] usual = isInward ? backbone.CostsBack : backbone.Costs;
        if (down.Count == 0) return usual;
        return [.. backbone.Arcs.Zip(usual, (arc, cost) => down.Contains(arc.Port) ? Unreachable : cost)];
    }
}
