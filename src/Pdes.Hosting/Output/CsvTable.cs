using System.Globalization;
using nietras.SeparatedValues;

namespace Pdes.Hosting.Output;

/// <summary>How CSV files are written. What does not exist is an empty cell.</summary>
static class CsvTable
{
    static readonly SepWriterOptions Options = new(Sep.New(',')) { Escape = true, WriteHeader = false };

    /// <param name="rows">Null for a file that this result does not have.</param>
    public static ResultFile File(string name, string[] headers, IEnumerable<string[]>? rows) =>
        new(name, rows is null ? null : stream => Write(stream, rows.Prepend(headers)));

    /// <summary>A text as one cell of a line.</summary>
    public static string Escaped(string text) => text.AsSpan().ContainsAny(",\"\r\n")
        ? $"\"{Inert(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : Inert(text);

    public static string Cell(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    public static string Cell(bool? flag) => flag switch { true => "true", false => "false", null => "" };

    static void Write(Stream stream, IEnumerable<string[]> rows)
    {
        using SepWriter writer = Options.To(stream, leaveOpen: true);
        foreach (string[] cells in rows)
        {
            using SepWriter.Row row = writer.NewRow();
            foreach ((int column, string cell) in cells.Index()) row[column].Set(Inert(cell));
        }
    }

    /// <summary>A spreadsheet would take a name that starts with one of these for a formula.</summary>
    static string Inert(string cell)
    {
        bool startsLikeFormula = cell is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
        return startsLikeFormula && !double.TryParse(cell, CultureInfo.InvariantCulture, out _) ? $"'{cell}" : cell;
    }
}
