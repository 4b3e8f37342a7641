namespace Pdes.Hosting.Results;

/// <param name="Count">How many of the model's nodes it stands for. The name is that of the first.</param>
sealed record MapPoint(string Name, int Count, double? X, double? Y);

/// <param name="Load">Of the busiest link that it stands for.</param>
sealed record MapLine(int From, int To, double Load, bool Loses);

/// <summary>A model's map, with its nodes gathered until it is small enough to save and to draw.</summary>
sealed record MapResult(IReadOnlyList<MapPoint> Nodes, IReadOnlyList<MapLine> Links, bool IsToScale)
{
    const int MostNodes = 400, MostLinks = 1200;

    // The time of a layout grows with the square of the nodes.
    const int MostUnplacedNodes = 200;

    /// <exception cref="ModelException">A link names no node.</exception>
    public static MapResult Of(NetworkMap map)
    {
        MapNode[] nodes = [.. map.Nodes];
        MapLink[] links = [.. map.Links];
        if (Array.Exists(links, link => (uint)link.From >= nodes.Length || (uint)link.To >= nodes.Length))
            throw new ModelException($"A link of the model's map leads outside its {nodes.Length} nodes.");
        bool isPlaced = Array.TrueForAll(nodes, node => node.Place is var (x, y) && double.IsFinite(x + y));
        int mostNodes = isPlaced ? MostNodes : MostUnplacedNodes;
        int[] groups = [.. Enumerable.Range(0, nodes.Length)];
        for (int fineness = mostNodes; ; fineness = fineness * 2 / 3)
        {
            int[] firsts = [.. groups.Distinct()];
            if (firsts.Length <= mostNodes && Gathered(firsts) is { Links.Count: <= MostLinks } small) return small;
            groups = isPlaced ? BySquare(nodes, fineness) : ByHub(nodes.Length, links, fineness);
        }

        MapResult Gathered(int[] firsts)
        {
            Dictionary<int, int> indexOf = firsts.Index().ToDictionary(group => group.Item, group => group.Index);
            ILookup<int, MapNode> members = nodes.Index().ToLookup(node => groups[node.Index], node => node.Item);
            MapPoint[] points = Array.ConvertAll(firsts, first => PointOf(nodes[first].Name, [.. members[first]]));
            return new(points, Merged(links, node => indexOf[groups[node]]), isPlaced && map.IsToScale);
        }

        MapPoint PointOf(string name, MapNode[] members) => new(
            name,
            members.Length,
            isPlaced ? members.Average(node => node.Place!.Value.X) : null,
            isPlaced ? members.Average(node => node.Place!.Value.Y) : null);
    }

    static MapLine[] Merged(MapLink[] links, Func<int, int> pointOf)
    {
        var lines = new Dictionary<(int, int), MapLine>();
        foreach (MapLink link in links)
        {
            int from = Math.Min(pointOf(link.From), pointOf(link.To));
            int to = Math.Max(pointOf(link.From), pointOf(link.To));
            MapLine line = lines.GetValueOrDefault((from, to)) ?? new(from, to, Load: 0, Loses: false);
            double load = link.Load > line.Load ? Math.Min(1, link.Load) : line.Load;
            lines[(from, to)] = line with { Load = load, Loses = line.Loses || link.Loses };
        }

        return [.. lines.Values];
    }

    /// <summary>For each node, the first in its square of a grid.</summary>
    static int[] BySquare(MapNode[] nodes, int squaresAcross)
    {
        int[] columns = Squares(node => node.Place!.Value.X);
        int[] rows = Squares(node => node.Place!.Value.Y);
        var firsts = new Dictionary<(int, int), int>();
        for (int node = 0; node < nodes.Length; node++) firsts.TryAdd((columns[node], rows[node]), node);
        return [.. columns.Zip(rows, (column, row) => firsts[(column, row)])];

        int[] Squares(Func<MapNode, double> coordinate)
        {
            double least = nodes.Min(coordinate);
            double width = Math.Max(nodes.Max(coordinate) - least, double.Epsilon);
            return Array.ConvertAll(nodes, node => (int)((coordinate(node) - least) / width * (squaresAcross - 0.5)));
        }
    }

    /// <summary>For each node, the nearest of the nodes with the most links.</summary>
    static int[] ByHub(int count, MapLink[] links, int hubCount)
    {
        ILookup<int, int> neighbours = links
            .SelectMany(link => new[] { (link.From, link.To), (From: link.To, To: link.From) })
            .ToLookup(arc => arc.From, arc => arc.To);

        // Ties are broken evenly over the nodes, as in a lattice all have the same number.
        int spacing = Math.Max(1, count / hubCount);
        int[] hubs = [.. Enumerable.Range(0, count)
            .OrderByDescending(node => neighbours[node].Count())
            .ThenBy(node => node % spacing)
            .Take(hubCount)];
        int?[] hubOf = new int?[count];
        foreach (int hub in hubs) hubOf[hub] = hub;
        var reached = new Queue<int>(hubs);
        while (reached.TryDequeue(out int node))
        {
            foreach (int next in neighbours[node].Where(next => hubOf[next] is null))
            {
                hubOf[next] = hubOf[node];
                reached.Enqueue(next);
            }
        }

        int firstUnreached = Array.IndexOf(hubOf, null);
        return Array.ConvertAll(hubOf, hub => hub ?? firstUnreached);
    }
}
