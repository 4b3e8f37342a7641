using System.Text;
using static System.FormattableString;
using static System.Net.WebUtility;

namespace Pdes.Hosting.Documents.Networks;

/// <summary>
/// Draws a map: a dot for each node, and a line for each link, which is darker and thicker the busier.
/// </summary>
sealed class MapSvg(MapResult map)
{
    const double Width = 780, Margin = 40, LegendHeight = 46, LetterWidth = 6, LineHeight = 11;
    const int MostNamed = 80, LongestName = 16;
    const string Ink = "#1f2933", OfLoss = "#C2185B";

    static readonly (double UpTo, string Colour, double Thickness, string Label)[] Bands =
    [
        (0, "#d9dee4", 1, "idle"),
        (0.25, "#a9cfe8", 1.3, "to 25%"),
        (0.5, "#56B4E9", 1.8, "to 50%"),
        (0.8, "#0072B2", 2.4, "to 80%"),
        (0.95, "#E69F00", 3.2, "to 95%"),
        (1, "#D55E00", 4, "over 95%"),
    ];

    readonly MapPlaces places = new(map, Width - 2 * Margin);
    readonly StringBuilder svg = new();

    bool IsCrowded => map.Nodes.Count > MostNamed;

    public string Draw()
    {
        double height = places.Height + 2 * Margin + LegendHeight;
        svg.AppendLine(Invariant($"""
            <svg xmlns="http://www.w3.org/2000/svg" class="network" viewBox="0 0 {Width} {height:0}" width="{Width}"
             font-family="Helvetica, Arial, sans-serif" font-size="11" fill="{Ink}" stroke-linecap="round">
            <rect width="{Width}" height="{height:0}" fill="#fff"/><g transform="translate({Margin},{Margin / 2})">
            """));
        foreach (MapLine link in map.Links.OrderBy(link => link.Load)) DrawLink(link);
        foreach (MapLine link in map.Links.Where(link => link.Loses)) DrawLoss(Middle(link));
        DrawNodes();
        DrawLegend(top: places.Height + Margin);
        return svg.Append("</g></svg>").ToString();
    }

    static string NameOf(MapPoint node) => node.Count == 1 ? node.Name : $"{node.Name} and {node.Count - 1} more";

    (double X, double Y) Middle(MapLine link)
    {
        ((double x1, double y1), (double x2, double y2)) = (places.Nodes[link.From], places.Nodes[link.To]);
        return ((x1 + x2) / 2, (y1 + y2) / 2);
    }

    /// <summary>The links within a group of nodes are a ring around it.</summary>
    void DrawLink(MapLine link)
    {
        (_, string colour, double thickness, _) = Bands.FirstOrDefault(band => link.Load <= band.UpTo, Bands[^1]);
        ((double x1, double y1), (double x2, double y2)) = (places.Nodes[link.From], places.Nodes[link.To]);
        string stroke = Invariant($"stroke=\"{colour}\" stroke-width=\"{(IsCrowded ? 0.6 : 1) * thickness:0.#}\"");
        string ends = HtmlEncode($"{NameOf(map.Nodes[link.From])} – {NameOf(map.Nodes[link.To])}");
        string title = Invariant($"<title>{ends}: {100 * link.Load:0.#}%</title>");
        svg.AppendLine(link.From == link.To
            ? Invariant($"""<circle cx="{x1:0.#}" cy="{y1:0.#}" r="5" fill="none" {stroke}>{title}</circle>""")
            : Invariant($"""<path d="M{x1:0.#},{y1:0.#}L{x2:0.#},{y2:0.#}" {stroke}>{title}</path>"""));
    }

    void DrawLoss((double X, double Y) at) => svg.AppendLine(
        Invariant($"""<path d="M{at.X - 3:0.#},{at.Y - 3:0.#}l6,6m0,-6l-6,6" stroke="{OfLoss}" stroke-width="2"/>"""));

    /// <summary>A name is left to the node's tip where it would cover another.</summary>
    void DrawNodes()
    {
        var named = new List<(double X, double Y, double Width)>();
        foreach ((MapPoint node, (double x, double y)) in map.Nodes.Zip(places.Nodes))
        {
            string title = $"<title>{HtmlEncode(NameOf(node))}</title>";
            double radius = IsCrowded ? 2 : 3.5;
            svg.AppendLine(Invariant($"""<circle cx="{x:0.#}" cy="{y:0.#}" r="{radius}">{title}</circle>"""));
            string name = Svg.Shortened(node.Name, LongestName);
            double width = name.Length * LetterWidth;
            bool covers = named.Exists(other =>
                Math.Abs(other.Y - y) < LineHeight && 2 * Math.Abs(other.X - x) < other.Width + width);
            if (IsCrowded || covers) continue;
            named.Add((x, y, width));
            svg.AppendLine(Invariant($"""
                <text x="{x:0.#}" y="{y - 7:0.#}" text-anchor="middle" stroke="#fff" stroke-width="3"
                 paint-order="stroke">{HtmlEncode(name)}</text>
                """));
        }
    }

    void DrawLegend(double top)
    {
        const double Spacing = 96;
        foreach ((int index, (_, string colour, double thickness, string label)) in Bands.Index())
        {
            svg.AppendLine(Invariant(
                $"""<path d="M{index * Spacing},{top:0}h24" stroke="{colour}" stroke-width="{thickness}"/>"""));
            Write(label, index * Spacing + 30, top + 4);
        }

        DrawLoss((Bands.Length * Spacing + 12, top));
        Write("with losses", Bands.Length * Spacing + 24, top + 4);
        string gathered = map.Nodes.Any(node => node.Count > 1)
            ? $" Its {Numerals.Count(map.Nodes.Sum(node => node.Count))} nodes are drawn in groups, so a line is the "
                + "busiest link between two of those."
            : "";
        Write($"A link has the load of its busier direction.{gathered}", 0, top + 26);
    }

    void Write(string text, double x, double y) =>
        svg.AppendLine(Invariant($"""<text x="{x:0}" y="{y:0}">{HtmlEncode(text)}</text>"""));
}
