using System.Text;
using System.Text.RegularExpressions;
using Pdes.Hosting.Documents.Networks;
using static System.Net.WebUtility;

namespace Pdes.Hosting.Documents;

/// <summary>Documents as one web page that needs no script, font or other file.</summary>
static partial class Html
{
    const int LongestUnbroken = 18;

    const string Style =
        "body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff; "
        + "max-width: 800px; margin: 2rem auto; padding: 0 1rem; }\n"
        + "h2 { margin-top: 2.5rem; border-bottom: 1px solid #d9dee4; }\n"
        + ".answer { background: #eef4fb; border-left: 5px solid #1f6fb2; padding: .75rem 1.25rem; }\n"
        + ".answer strong { display: block; font-size: 2.2rem; line-height: 1.2; }\n"
        + ".answers { display: flex; flex-wrap: wrap; gap: .75rem; } "
        + ".answers .answer { flex: 1 1 10rem; padding: .7rem .8rem; font-size: .8rem; overflow-wrap: anywhere; }\n"
        + ".conclusion { font-size: 1.25rem; font-weight: 600; overflow-wrap: anywhere; }\n"
        + ".answers strong { font-size: 1.8rem; }\n"
        + ".aside { font-size: .85rem; color: #52606d; }\n"
        + "summary { cursor: pointer; font-weight: 600; } .network { display: block; margin: .75rem auto; }\n"
        + "figure { margin: 1.75rem 0; } figcaption { font-weight: 600; } svg { max-width: 100%; height: auto; }\n"
        + ".wide { overflow-x: auto; } "
        + "table { border-collapse: collapse; margin: 1rem 0; font-size: .9rem; font-variant-numeric: tabular-nums; }\n"
        + "th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #e4e8ec; } "
        + "th:first-child, td:first-child { text-align: left; }\n"
        + "p, h1, figcaption { overflow-wrap: break-word; } .narrow { display: none; }\n"
        + "@media screen and (max-width: 560px) { .broad { display: none; } .narrow { display: block; } "
        + "h1 { font-size: 1.5rem; } table { font-size: .8rem; } th, td { padding: .2rem .35rem; } }\n"
        + "@media print { body { margin: 0; } figure, tr, .answer { break-inside: avoid; } h2 { break-after: avoid; } "
        + "::details-content { content-visibility: visible; } "
        + ".wide { overflow: visible; } table { font-size: .75rem; } }";

    const string Viewport = """<meta name="viewport" content="width=device-width, initial-scale=1">""";

    public static string Page(IReadOnlyList<Document> documents)
    {
        var page = new StringBuilder($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">{Viewport}
            <title>{HtmlEncode(documents[0].Title)}</title><style>{Style}</style></head><body>

            """);
        int number = 0;
        foreach (Document document in documents)
        {
            page.AppendLine(Tag("h1", document.Title));
            foreach (Block block in document.Blocks)
            {
                number++;
                page.AppendLine(Markup(block, number));
            }
        }

        return page.AppendLine("</body></html>").ToString();
    }

    static string Markup(Block block, int number) => block switch
    {
        Answer answer => Box(answer),
        Answers answers => $"<div class=\"answers\">{string.Concat(answers.All.Select(Box))}</div>",
        Folded folded => Details(folded, number),
        Conclusion conclusion => $"<p class=\"conclusion\">{HtmlEncode(conclusion.Text)}</p>",
        Heading heading => Tag("h2", heading.Text),
        Prose prose => Tag("p", prose.Text),
        Aside aside => $"<p class=\"aside\">{HtmlEncode(aside.Text)}</p>",
        Grid grid => Table(grid),
        Chart chart => Figure(chart.Title, InBothWidths(canvas => Svg.Of(chart, canvas), number)),
        Bars bars => Figure(bars.Title, InBothWidths(canvas => Svg.Of(bars, canvas), number)),
        StepChart chart => Figure(
            chart.Title, InBothWidths(canvas => Svg.Of(chart, canvas), number) ?? Tag("p", "No period has a value.")),
        Network network => Figure(network.Title, $"<div class=\"wide\">{NetworkSvg.Of(network, number)}</div>"),
        LoadMap map => Figure(map.Title, new MapSvg(map.Map).Draw()),
        _ => "",
    };

    static string? InBothWidths(Func<Canvas, string?> draw, int number) =>
        draw(new(number, IsNarrow: false)) is { } broad ? broad + draw(new(number, IsNarrow: true)) : null;

    static string Details(Folded folded, int number)
    {
        string inside = string.Concat(folded.Blocks.Select(block => Markup(block, number)));
        return $"<details>{Tag("summary", folded.Title)}{inside}</details>";
    }

    static string Box(Answer answer)
    {
        string text = HtmlEncode(answer.Label) + Tag("strong", answer.Value) + HtmlEncode(answer.Detail);
        return $"<div class=\"answer\">{text}</div>";
    }

    static string Table(Grid grid)
    {
        string rows = string.Concat(grid.Rows.Select(row => Row(row, cell => Tag("td", cell))));
        return $"<div class=\"wide\"><table>{Row(grid.Headers, HeaderCell)}{rows}</table></div>";
    }

    static string Figure(string title, string? svg) =>
        $"<figure>{Tag("figcaption", title)}{svg ?? Tag("p", "There is nothing above zero to show.")}</figure>";

    static string Row(string[] cells, Func<string, string> cellOf) =>
        $"<tr>{string.Concat(cells.Select(cellOf))}</tr>\n";

    static string HeaderCell(string text) => $"<th>{Breakable(HtmlEncode(text))}</th>";

    /// <summary>
    /// Lets a long header wrap after its dots. Other cells stay whole, for scripts that search a page.
    /// </summary>
    static string Breakable(string text) => text.Length > LongestUnbroken ? DotInName().Replace(text, ".<wbr>") : text;

    [GeneratedRegex(@"(?<=\p{L})\.(?=\w)")]
    private static partial Regex DotInName();

    static string Tag(string name, string text) => $"<{name}>{HtmlEncode(text)}</{name}>";
}
