using System.Globalization;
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
        if (!isTerminal || console.Profile.Width <= 0) console.Profile.Width = UnwrappedWidth;
        return console;
    }

    /// <summary>Writes a table whose first column is text and whose others are figures. Cells are plain text, never markup.</summary>
    public static void WriteTable(this IAnsiConsole console, string[] headers, IEnumerable<string[]> rows)
    {
        var table = new Table { Border = TableBorder.Rounded };
        foreach (string header in headers) table.AddColumn(new TableColumn(new Text(header)) { Alignment = table.Columns.Count == 0 ? Justify.Left : Justify.Right });
        foreach (string[] row in rows) table.AddRow(Array.ConvertAll(row, cell => new Text(cell)));
        console.Write(table);
    }

    /// <summary>Five significant digits, with an exponent where plain digits would be hard to count.</summary>
    public static string Number(double? value) => value switch
    {
        null => "-",
        0 => "0",
        { } number when Math.Abs(number) is >= 1e-3 and < 1e5 => number.ToString("G5", CultureInfo.InvariantCulture),
        { } number => number.ToString("0.####e0", CultureInfo.InvariantCulture),
    };

    /// <summary>With its mark, if it is not to be trusted.</summary>
    public static string Interval(double? low, double? high, bool? isTrusted)
    {
        string bounds = (low ?? high) is null ? "" : $"{Number(low)} to {Number(high)}";
        return isTrusted == false ? $"{bounds} (not trusted)".TrimStart() : bounds;
    }

    public static string Count(double count) => count.ToString("N0", CultureInfo.InvariantCulture);
}
