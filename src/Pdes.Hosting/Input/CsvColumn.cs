using System.Globalization;
using nietras.SeparatedValues;

namespace Pdes.Hosting.Input;

/// <summary>Streams the numbers in one column of a CSV file, finding its separator and skipping titles and blank rows.</summary>
static class CsvColumn
{
    const int SniffedLines = 50;
    static readonly char[] Separators = [';', '\t', ',', '|'];

    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static IEnumerable<(double Value, int Line)> Read(string path, ColumnName name)
    {
        (char separator, int skipped, int index, int width) = Layout(path, name.Column);
        var numbers = new DecimalReader(name.DecimalMark);
        using StreamReader text = TextFile.Open(path);
        for (int line = 0; line < skipped; line++) text.ReadLine();
        using SepReader reader = Options(separator).From(text);
        bool any = false;
        while (NextCell(reader, index, width, skipped, path) is var (cell, line))
        {
            any = true;
            yield return (numbers.Read(cell, out string? problem) ?? throw new InvalidDataException($"{path}:{line}: '{cell}' {problem}"), line);
        }

        if (!any) throw new InvalidDataException($"'{path}' has no numbers in column '{name.Column}'");
        if (numbers.Doubt is { } doubt) throw new InvalidDataException($"{path}: {doubt}");
    }

    static SepReaderOptions Options(char separator) => Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All });

    static (string Cell, int Line)? NextCell(SepReader reader, int index, int width, int skipped, string path)
    {
        while (reader.MoveNext())
        {
            SepReader.Row row = reader.Current;
            if (row.Span.Trim(" ;,\t|\"").IsEmpty) continue;

            // Sep reads the first row ahead, and then counts it one line late.
            int line = (row.RowIndex == 0 ? 1 : row.LineNumberFrom) + skipped;
            if (row.ColCount > width && row[width..].ToStringsArray().Any(cell => cell.Length > 0))
                throw new InvalidDataException($"{path}:{line}: the row has more cells than the first. If its numbers have decimal commas, save the file with semicolons");
            return (index < row.ColCount ? row[index].ToString() : "", line);
        }

        return null;
    }

    /// <summary>The separator, the lines before the data, the column's index, and the cells in a row.</summary>
    static (char Separator, int Skipped, int Index, int Width) Layout(string path, string column)
    {
        using StreamReader text = TextFile.Open(path);
        string[] lines = [.. Enumerable.Range(0, SniffedLines).Select(_ => text.ReadLine()).OfType<string>()];
        bool isNumbered = int.TryParse(column, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1;
        var headers = new List<string>();
        foreach ((int at, string line) in lines.Index())
        {
            // A line with no separator is a single column, in which a comma can only be a decimal mark.
            foreach (char separator in Separators.Where(line.Contains).DefaultIfEmpty(';'))
            {
                string[] cells = Cells(line, separator);
                int index = isNumbered ? number - 1 : Array.FindIndex(cells, cell => cell.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase));
                if (!isNumbered && index >= 0) return (separator, at + 1, index, cells.Length);
                if (isNumbered && index < cells.Length && new DecimalReader(null).Read(cells[index], out _) is not null) return Numbered(lines, at, separator, index, cells.Length, path);
                if (at < 3) headers.AddRange(cells.Where(cell => cell.Length > 0 && !char.IsAsciiDigit(cell[0])));
            }
        }

        throw new InvalidDataException($"'{path}' has no column '{column}'. {(isNumbered ? "" : Spelling.Suggest(column, headers))}".TrimEnd());
    }

    /// <summary>With no header to count the columns, "1,5" is either two of them or one and a half.</summary>
    static (char, int, int, int) Numbered(string[] lines, int at, char separator, int index, int width, string path)
    {
        bool couldBeOneColumn = separator == ',' && index == 0 && lines[at..].All(line => line.Count(letter => letter == ',') <= 1 && !line.Contains('.', StringComparison.Ordinal));
        if (!couldBeOneColumn || (at > 0 && lines[at - 1].Contains(',', StringComparison.Ordinal))) return (separator, at, index, width);
        return at > 0 ? (';', at, 0, 1) : throw new InvalidDataException($"{path}:1: '{lines[0]}' could be two columns or one number with a decimal comma. Give the file a header");
    }

    static string[] Cells(string line, char separator)
    {
        using SepReader reader = Options(separator).FromText(line);
        return reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
    }
}
