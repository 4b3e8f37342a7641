namespace Pdes.Hosting.Documents.Networks;

/// <summary>
/// Places a network in layers, after Sugiyama. An edge has a spot in each layer that it crosses, and its label is one
/// of them, so nothing lies on a node or a label.
/// </summary>
sealed class NetworkLayout
{
    public const double NodeWidth = 136, NodeHeight = 58, LabelHeight = 16;

    const double LetterWidth = 6.6, LabelPadding = 8;
    const double NodeGap = 16, EdgeGap = 9, Margin = 8;
    const double LeastLayerGap = 26, MostLayerGap = 110, GapPerShift = 0.2;
    const int LongestLabel = 24, Sweeps = 12;

    readonly List<Spot> spots = [];
    readonly List<Spot>[] layers;

    /// <param name="isSideways">Whether the flow is from left to right, and not downwards.</param>
    public NetworkLayout(Network network, bool isSideways)
    {
        IsSideways = isSideways;
        Dictionary<string, int> depths = Layering.Of(network);
        Nodes = network.Nodes.Select(node => node.Name)
            .ToDictionary(name => name, name => Add(2 * depths[name], NodeWidth, NodeHeight));
        Courses = [.. network.Edges.Select(CourseOf)];
        layers = [.. spots.GroupBy(spot => spot.Layer).OrderBy(layer => layer.Key).Select(layer => layer.ToList())];
        double breadth = PlaceAcross();
        double length = PlaceAlong();
        (Width, Height) = ToPage(length, breadth);
    }

    public bool IsSideways { get; }

    public IReadOnlyDictionary<string, Spot> Nodes { get; }

    public IReadOnlyList<Course> Courses { get; }

    public double Width { get; }

    public double Height { get; }

    public (double X, double Y) ToPage(double along, double across) => IsSideways ? (along, across) : (across, along);

    /// <summary>Its size in the direction of the flow.</summary>
    public double LengthOf(Spot spot) => IsSideways ? spot.Width : spot.Height;

    public double BreadthOf(Spot spot) => IsSideways ? spot.Height : spot.Width;

    /// <summary>The length of the longest spot beside it, along which an edge must keep straight.</summary>
    public double LengthOfLayer(Spot spot) => Array.Find(layers, layer => layer[0].Layer == spot.Layer)!.Max(LengthOf);

    Spot Add(int layer, double width, double height)
    {
        spots.Add(new(layer, width, height));
        return spots[^1];
    }

    Course CourseOf(NetworkEdge edge)
    {
        Spot? from = edge.From is null ? null : Nodes[edge.From];
        Spot? to = edge.To is null ? null : Nodes[edge.To];
        string outside = from is null ? "in" : to is null ? "out" : "";
        string text = Svg.Shortened($"{outside} {edge.Label}".Trim(), LongestLabel);
        int direction = from is null || to?.Layer < from.Layer ? -1 : 1;
        int labelLayer = (from ?? to)!.Layer + direction;
        Spot label = text.Length == 0
            ? Add(labelLayer, 0, 0)
            : Add(labelLayer, text.Length * LetterWidth + LabelPadding, LabelHeight);

        List<Spot> passed = from is null ? [label] : [from, label];
        while (to is not null && Math.Abs(to.Layer - passed[^1].Layer) > 1)
            passed.Add(Add(passed[^1].Layer + direction, 0, 0));
        if (to is not null) passed.Add(to);
        foreach ((Spot one, Spot next) in passed.Zip(passed.Skip(1))) Join(one, next);
        return new(edge, [.. passed], label, text);
    }

    static void Join(Spot one, Spot other)
    {
        (Spot earlier, Spot later) = one.Layer < other.Layer ? (one, other) : (other, one);
        earlier.After.Add(later);
        later.Before.Add(earlier);
    }

    /// <summary>Draws each spot towards its neighbours, forth and back. Returns the breadth of the whole.</summary>
    double PlaceAcross()
    {
        foreach (List<Spot> layer in layers) Arrange(layer, _ => []);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (List<Spot> layer in layers)
                Arrange(layer, spot => spot.Before.Count > 0 ? spot.Before : spot.After);
            foreach (List<Spot> layer in Enumerable.Reverse(layers))
                Arrange(layer, spot => spot.After.Count > 0 ? spot.After : spot.Before);
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
            foreach (List<Spot> layer in layers) Arrange(layer, spot => [.. spot.Before, .. spot.After]);

        double start = spots.Min(spot => spot.Across - BreadthOf(spot) / 2) - Margin;
        foreach (Spot spot in spots) spot.Across -= start;
        return spots.Max(spot => spot.Across + BreadthOf(spot) / 2) + Margin;
    }

    /// <summary>Puts a layer's spots as near to the mean of their neighbours as they can be without touching.</summary>
    void Arrange(List<Spot> layer, Func<Spot, List<Spot>> neighboursOf)
    {
        double WishOf(Spot spot) =>
            neighboursOf(spot) is { Count: > 0 } neighbours ? neighbours.Average(other => other.Across) : spot.Across;
        Spot[] ordered = [.. layer.OrderBy(WishOf).ThenBy(spot => spot.Across)];
        double[] packed = new double[ordered.Length];
        for (int index = 1; index < ordered.Length; index++)
            packed[index] = packed[index - 1] + Distance(ordered[index - 1], ordered[index]);

        // Each is shifted from its packed place, and none by less than the one before it.
        double[] shifts = Rising([.. ordered.Select((spot, index) => WishOf(spot) - packed[index])]);
        for (int index = 0; index < ordered.Length; index++) ordered[index].Across = packed[index] + shifts[index];
    }

    double Distance(Spot one, Spot next)
    {
        bool isBesideNode = one.Height == NodeHeight || next.Height == NodeHeight;
        return (BreadthOf(one) + BreadthOf(next)) / 2 + (isBesideNode ? NodeGap : EdgeGap);
    }

    /// <summary>The nearest values that never fall, by pooling neighbours that are out of order.</summary>
    static double[] Rising(double[] values)
    {
        var pools = new Stack<(double Mean, int Count)>();
        foreach (double value in values)
        {
            (double mean, int count) = (value, 1);
            while (pools.Count > 0 && pools.Peek().Mean > mean)
            {
                (double earlierMean, int earlierCount) = pools.Pop();
                mean = (mean * count + earlierMean * earlierCount) / (count + earlierCount);
                count += earlierCount;
            }

            pools.Push((mean, count));
        }

        return [.. pools.Reverse().SelectMany(pool => Enumerable.Repeat(pool.Mean, pool.Count))];
    }

    /// <summary>Edges that go far across get more room to bend in. Returns the length of the whole.</summary>
    double PlaceAlong()
    {
        double reached = Margin;
        foreach (List<Spot> layer in layers)
        {
            IEnumerable<double> shifts =
                layer.SelectMany(spot => spot.Before, (spot, before) => Math.Abs(spot.Across - before.Across));
            if (layer != layers[0])
                reached += Math.Min(MostLayerGap, LeastLayerGap + GapPerShift * shifts.DefaultIfEmpty().Max());
            double length = layer.Max(LengthOf);
            foreach (Spot spot in layer) spot.Along = reached + length / 2;
            reached += length;
        }

        return reached + Margin;
    }
}
