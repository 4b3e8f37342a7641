using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.MDS;
using Spot = Microsoft.Msagl.Core.Geometry.Point;
using Vertex = Microsoft.Msagl.Core.Layout.Node;

namespace Pdes.Hosting.Documents.Networks;

/// <summary>Where the nodes of a map lie in a frame, from its top left corner.</summary>
sealed class MapPlaces
{
    const double MostHeight = 620, HeightOfDiagram = 340;

    public MapPlaces(MapResult map, double width)
    {
        bool isPlaced = map.Nodes.All(node => node is { X: not null, Y: not null });
        (double X, double Y)[] given =
            isPlaced ? [.. map.Nodes.Select(node => (node.X!.Value, node.Y!.Value))] : Laid(map);
        double left = given.Min(place => place.X);
        double top = given.Max(place => place.Y);
        double across = given.Max(place => place.X) - left;
        double down = top - given.Min(place => place.Y);
        double xZoom = width / across;
        double yZoom = HeightOfDiagram / down;
        if (map.IsToScale || !isPlaced) xZoom = yZoom = Math.Min(xZoom, MostHeight / down);
        if (!double.IsFinite(xZoom)) xZoom = 0;
        if (!double.IsFinite(yZoom)) yZoom = 0;

        double indent = (width - across * xZoom) / 2;
        Height = down * yZoom;
        Nodes = Array.ConvertAll(given, place => (indent + (place.X - left) * xZoom, (top - place.Y) * yZoom));
    }

    public double Height { get; }

    public (double X, double Y)[] Nodes { get; }

    /// <summary>
    /// Msagl makes the distances in the plane like those in the graph. Its main axis comes out upright.
    /// </summary>
    static (double X, double Y)[] Laid(MapResult map)
    {
        var graph = new GeometryGraph();
        foreach (MapPoint _ in map.Nodes) graph.Nodes.Add(new Vertex(CurveFactory.CreateCircle(4, new Spot())));
        foreach (MapLine link in map.Links.Where(link => link.From != link.To))
            graph.Edges.Add(new(graph.Nodes[link.From], graph.Nodes[link.To]));
        new MdsGraphLayout(new() { RunInParallel = false }, graph).Run();
        (double X, double Y)[] places = [.. graph.Nodes.Select(node => (node.Center.X, node.Center.Y))];
        bool isUpright = Spread(place => place.Y) > Spread(place => place.X);
        return isUpright ? Array.ConvertAll(places, place => (-place.Y, place.X)) : places;

        double Spread(Func<(double X, double Y), double> coordinate) => places.Max(coordinate) - places.Min(coordinate);
    }
}
