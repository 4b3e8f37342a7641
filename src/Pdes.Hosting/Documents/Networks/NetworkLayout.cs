using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using static System.FormattableString;
using Rectangle = Microsoft.Msagl.Core.Geometry.Rectangle;
using Spot = Microsoft.Msagl.Core.Geometry.Point;
using Vertex = Microsoft.Msagl.Core.Layout.Node;

namespace Pdes.Hosting.Documents.Networks;

/// <summary>A place on the page, from its top left corner.</summary>
sealed record Box(double Left, double Top, double Width, double Height);

/// <summary>An edge as it is drawn.</summary>
/// <param name="Path">In the notation of SVG.</param>
/// <param name="Label">Null if its text is empty.</param>
/// <param name="LeadsBack">Whether it runs against the flow, to close a cycle.</param>
sealed record Course(NetworkEdge Edge, string Path, Box? Label, string Text, bool LeadsBack);

/// <summary>
/// Has Msagl place a network in layers. Its own labels can overlap, so each of ours is a vertex, which the edge passes
/// through. An edge from or to the outside ends there.
/// </summary>
sealed class NetworkLayout
{
    public const double NodeWidth = 136, NodeHeight = 58, LabelHeight = 16;

    const double LetterWidth = 6.6, LabelPadding = 8, Margin = 8, NodeGap = 16, LayerGap = 24;
    const int LongestLabel = 24, StepsOfArc = 8;

    readonly GeometryGraph graph = new() { Margins = Margin };
    readonly Dictionary<string, int> stepsFromEnd = [];

    /// <param name="isSideways">Whether the flow is from left to right, and not downwards.</param>
    public NetworkLayout(Network network, bool isSideways)
    {
        FollowFlow(network);
        var nodes = network.Nodes.ToDictionary(node => node.Name, _ => Add(NodeWidth, NodeHeight));
        Way[] ways = [.. network.Edges.Select(edge => Add(edge, nodes))];
        var settings = new SugiyamaLayoutSettings { NodeSeparation = NodeGap, LayerSeparation = LayerGap };
        if (isSideways) settings.Transformation = PlaneTransformation.Rotation(Math.PI / 2);
        new LayeredLayout(graph, settings).Run();
        graph.UpdateBoundingBox();
        Nodes = nodes.ToDictionary(node => node.Key, node => BoxOf(node.Value.BoundingBox));
        Courses = [.. network.Edges.Zip(ways, CourseOf)];
    }

    public IReadOnlyDictionary<string, Box> Nodes { get; }

    public IReadOnlyList<Course> Courses { get; }

    public double Width => graph.Width;

    public double Height => graph.Height;

    static string TextOf(NetworkEdge edge)
    {
        string outside = edge.From is null ? "in" : edge.To is null ? "out" : "";
        return Svg.Shortened($"{outside} {edge.Label}".Trim(), LongestLabel);
    }

    /// <summary>Msagl would cut a cycle anywhere. A walk from the entrances finds the edges that close one.</summary>
    void FollowFlow(Network network)
    {
        ILookup<string?, string?> targets = network.Edges.ToLookup(edge => edge.From, edge => edge.To);
        var seen = new HashSet<string>();
        foreach (string? start in targets[null].Concat(network.Nodes.Select(node => node.Name))) Visit(start);

        void Visit(string? node)
        {
            if (node is null || !seen.Add(node)) return;
            foreach (string? target in targets[node]) Visit(target);
            stepsFromEnd.Add(node, stepsFromEnd.Count);
        }
    }

    bool LeadsBack(NetworkEdge edge) => edge is { From: { } from, To: { } to } && stepsFromEnd[to] > stepsFromEnd[from];

    Vertex Add(double width, double height)
    {
        graph.Nodes.Add(new(CurveFactory.CreateRectangle(width, height, new Spot())));
        return graph.Nodes[^1];
    }

    Way Add(NetworkEdge edge, Dictionary<string, Vertex> nodes)
    {
        string text = TextOf(edge);
        Vertex? label = text.Length == 0 ? null : Add(text.Length * LetterWidth + LabelPadding, LabelHeight);
        Vertex? End(string? name) => name is null ? null : nodes[name];
        Vertex[] stops = [.. new[] { End(edge.From), label, End(edge.To) }.OfType<Vertex>()];
        if (LeadsBack(edge)) Array.Reverse(stops);
        Edge[] legs = [.. stops.Zip(stops.Skip(1), (from, to) => new Edge(from, to))];
        foreach (Edge leg in legs) graph.Edges.Add(leg);
        return new(legs, label);
    }

    Course CourseOf(NetworkEdge edge, Way way)
    {
        IEnumerable<ICurve> curves = way.Legs.Select(leg => leg.Curve);
        if (LeadsBack(edge)) curves = curves.Reverse().Select(curve => curve.Reverse());
        string path = string.Concat(curves.Select(curve => $"M{Text(curve.Start)}{Steps(curve)}"));
        Box? label = way.Label is { } vertex ? BoxOf(vertex.BoundingBox) : null;
        return new(edge, path, label, TextOf(edge), LeadsBack(edge));
    }

    string Steps(ICurve curve) => curve switch
    {
        Microsoft.Msagl.Core.Geometry.Curves.Curve whole => string.Concat(whole.Segments.Select(Steps)),
        CubicBezierSegment bend => $"C{Text(bend.B(1))} {Text(bend.B(2))} {Text(bend.B(3))}",
        LineSegment => $"L{Text(curve.End)}",
        _ => string.Concat(Enumerable.Range(1, StepsOfArc)
            .Select(step => $"L{Text(curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)step / StepsOfArc)])}")),
    };

    // Msagl's y rises upwards, and a page's downwards.
    string Text(Spot spot) => Invariant($"{spot.X - graph.Left:0.#},{graph.Top - spot.Y:0.#}");

    Box BoxOf(Rectangle box) => new(box.Left - graph.Left, graph.Top - box.Top, box.Width, box.Height);

    /// <summary>What Msagl has of one edge.</summary>
    sealed record Way(Edge[] Legs, Vertex? Label);
}
