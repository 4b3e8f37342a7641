using System.Text;
using static System.FormattableString;
using static System.Net.WebUtility;
using static Pdes.Hosting.Documents.Networks.NetworkLayout;

namespace Pdes.Hosting.Documents.Networks;

/// <summary>Draws a network: a box for each node with a bar for its load, and an arrow for each edge.</summary>
static class NetworkSvg
{
    const double PageWidth = 780;

    // A drawing that would have to shrink by more than this to fit the page is scrolled instead.
    const double LeastZoom = 0.72;

    const double Busy = 0.8, Saturated = 0.95;
    const double Inset = 8, BarWidth = 84, BarHeight = 7;
    const int LongestName = 17, LongestDetail = 21;
    const string Ink = "#1f2933", Grey = "#616e7c";

    /// <param name="number">Keeps the ids of one page's drawings apart.</param>
    public static string Of(Network network, int number)
    {
        NetworkLayout layout = Fitted(network);
        string arrow = $"arrow{number}";
        var svg = new StringBuilder(Opening(layout, arrow));
        svg.AppendLine($"""<g fill="none" stroke="{Grey}" stroke-width="1.3">""");
        foreach (Course course in layout.Courses)
        {
            NetworkEdge edge = course.Edge;
            string title = Title($"{edge.From ?? "outside"} to {edge.To ?? "outside"} {edge.Label}");
            string dashes = course.LeadsBack ? " stroke-dasharray=\"5 3\"" : "";
            svg.AppendLine($"""<path d="{course.Path}" marker-end="url(#{arrow})"{dashes}>{title}</path>""");
        }

        svg.AppendLine("</g>");
        foreach (Course course in layout.Courses)
            if (course.Label is { } label) svg.AppendLine(Placed(label, LabelOf(course.Text, label.Width)));
        foreach (NetworkNode node in network.Nodes) svg.AppendLine(Placed(layout.Nodes[node.Name], BoxOf(node)));
        return svg.Append("</svg>").ToString();
    }

    /// <summary>From left to right if that fits the page, and otherwise the narrower way.</summary>
    public static NetworkLayout Fitted(Network network)
    {
        var sideways = new NetworkLayout(network, isSideways: true);
        if (sideways.Width <= PageWidth) return sideways;
        var downwards = new NetworkLayout(network, isSideways: false);
        return downwards.Width < sideways.Width ? downwards : sideways;
    }

    static string Opening(NetworkLayout layout, string arrow) => Invariant($"""
        <svg xmlns="http://www.w3.org/2000/svg" class="network" viewBox="0 0 {layout.Width:0} {layout.Height:0}"
         width="{layout.Width:0}" style="min-width: {layout.Width * LeastZoom:0}px"
         font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{Ink}">
        <marker id="{arrow}" viewBox="0 0 8 8" refX="7.5" refY="4" markerWidth="6" markerHeight="6" orient="auto">
        <path d="M0,0L8,4L0,8z" fill="{Grey}"/></marker>

        """);

    static string Placed(Box box, string drawn) =>
        Invariant($"""<g transform="translate({box.Left:0.#},{box.Top:0.#})">{drawn}</g>""");

    static string LabelOf(string text, double width) => Invariant($"""
        <rect width="{width:0.#}" height="{LabelHeight}" fill="#fff"/>
        <text x="{width / 2:0.#}" y="12" text-anchor="middle">{HtmlEncode(text)}</text>
        """);

    static string BoxOf(NetworkNode node) => Invariant($"""
        {Title($"{node.Name} {node.Detail}")}
        <rect width="{NodeWidth}" height="{NodeHeight}" rx="6" fill="#f5f8fb" stroke="{Grey}"/>
        <text x="{Inset}" y="18" font-weight="bold">{HtmlEncode(Svg.Shortened(node.Name, LongestName))}</text>
        <text x="{Inset}" y="33" font-size="11">{HtmlEncode(Svg.Shortened(node.Detail, LongestDetail))}</text>
        {(node.Load is { } load ? BarOf(load) : "")}
        """);

    static string BarOf(double load)
    {
        string colour = load switch { >= Saturated => "#D55E00", >= Busy => "#E69F00", _ => "#0072B2" };
        return Invariant($"""
            <rect x="{Inset}" y="42" width="{BarWidth}" height="{BarHeight}" fill="#d9dee4"/>
            <rect x="{Inset}" y="42" width="{BarWidth * Math.Clamp(load, 0, 1):0.#}" height="{BarHeight}"
             fill="{colour}"/>
            <text x="{NodeWidth - Inset}" y="50" text-anchor="end">{100 * load:0}%</text>
            """);
    }

    static string Title(string text) => $"<title>{HtmlEncode(text.TrimEnd())}</title>";
}
