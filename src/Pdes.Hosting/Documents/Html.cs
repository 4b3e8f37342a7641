using System.Text;
using static System.Net.WebUtility;

namespace Pdes.Hosting.Documents;

/// <summary>Documents as one web page that needs no script, font or other file.</summary>
static class Html
{
    const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 800px; margin: 2rem auto; padding: 0 1rem; }
        h2 { margin-top: 2.5rem; border-bottom: 1px solid #d9dee4; }
        .answer { background: #eef4fb; border-left: 5px solid #1f6fb2; padding: .75rem 1.25rem; }
        .answer strong { display: block; font-size: 2.2rem; line-height: 1.2; }
        figure { margin: 1.75rem 0; } figcaption { font-weight: 600; } svg { max-width: 100%; height: auto; }
        .wide { overflow-x: auto; } table { border-collapse: collapse; margin: 1rem 0; font-size: .9rem; font-variant-numeric: tabular-nums; }
        th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #e4e8ec; white-space: nowrap; } th:first-child, td:first-child { text-align: left; }
        """;

    public static string Page(IReadOnlyList<Document> documents)
    {
        var page = new StringBuilder($"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{HtmlEncode(documents[0].Title)}</title><style>{Style}</style></head><body>

            """);
        int number = 0;
        foreach (Document document in documents)
        {
            page.AppendLine(Tag("h1", document.Title));
            foreach (Block block in document.Blocks) page.AppendLine(Markup(block, ++number));
        }

        return page.AppendLine("</body></html>").ToString();
    }

    static string Markup(Block block, int number) => block switch
    {
        Answer answer => $"<div class=\"answer\">{HtmlEncode(answer.Label)}{Tag("strong", answer.Value)}{HtmlEncode(answer.Detail)}</div>",
        Heading heading => Tag("h2", heading.Text),
        Prose prose => Tag("p", prose.Text),
        Grid grid => $"<div class=\"wide\"><table>{Row("th", grid.Headers)}{string.Concat(grid.Rows.Select(row => Row("td", row)))}</table></div>",
        Chart chart => Figure(chart.Title, Svg.Of(chart, number)),
        Bars bars => Figure(bars.Title, Svg.Of(bars, number)),
        _ => "",
    };

    static string Figure(string title, string? svg) => $"<figure>{Tag("figcaption", title)}{svg ?? Tag("p", "There is nothing above zero to show.")}</figure>";

    static string Row(string tag, string[] cells) => $"<tr>{string.Concat(cells.Select(cell => Tag(tag, cell)))}</tr>\n";

    static string Tag(string name, string text) => $"<{name}>{HtmlEncode(text)}</{name}>";
}
