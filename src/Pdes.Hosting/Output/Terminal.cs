using Spectre.Console;

namespace Pdes.Hosting.Output;

/// <summary>The look of everything printed for people.</summary>
static class Terminal
{
    const int UnwrappedWidth = 400;

    public static IAnsiConsole For(TextWriter writer, bool isTerminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = isTerminal ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = isTerminal ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });

        // Open MPI gives each rank a dumb terminal, whose width says nothing of where the output ends up.
        bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
        if (!isTerminal || isDumb || console.Profile.Width <= 0) console.Profile.Width = UnwrappedWidth;
        return console;
    }

    /// <summary>
    /// Writes a table whose first column is text and whose others are figures. Cells are plain text, never markup.
    /// </summary>
    public static void WriteTable(this IAnsiConsole console, string[] headers, IEnumerable<string[]> rows)
    {
        var table = new Table { Border = TableBorder.Rounded };
        foreach (string header in headers)
        {
            Justify alignment = table.Columns.Count == 0 ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(new Text(header)) { Alignment = alignment });
        }

        foreach (string[] row in rows) table.AddRow(Array.ConvertAll(row, cell => new Text(cell)));
        console.Write(table);
    }
}
