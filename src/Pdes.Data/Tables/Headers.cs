using System.Globalization;

namespace Pdes.Data.Tables;

/// <summary>Finds columns by their names.</summary>
static class Headers
{
    /// <summary>So many names are held against every cell of a header, for slips in their spelling.</summary>
    public const int MostSpelt = 50;

    /// <summary>From 0; null if the column is given by its name.</summary>
    public static int? IndexOf(string column) =>
        int.TryParse(column, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1
            ? number - 1
            : null;

    /// <summary>The columns that are given by their names.</summary>
    public static string[] NamesIn(IEnumerable<Field> fields) =>
        [.. fields.SelectMany(field => field.Columns).Where(column => IndexOf(column) is null)];

    /// <summary>The columns that have the name. Letter case counts only where it tells them apart.</summary>
    public static int[] Find(string name, Row header)
    {
        string plain = Plain(name);
        (int Index, string Name)[] alike = [.. (header.Names ??= NamesOf(header))[plain]];
        return Array.FindAll(alike, column => column.Name == plain) is [var only]
            ? [only.Index]
            : Array.ConvertAll(alike, column => column.Index);
    }

    public static bool HasAll(string[] names, Row header) => names.All(name => Find(name, header).Length > 0);

    /// <summary>
    /// The header that a comment may hold: "# time len" from NumPy, or "#fields ts uid" from Zeek and IIS.
    /// </summary>
    public static Row InComment(Row comment, Separator separator)
    {
        var scanner = new Scanner(comment.Text);
        scanner.SkipAny("#%/ \ufeff");
        if (scanner.Skip("fields:") || scanner.Skip("fields\t")) scanner.SkipSpaces();
        var header = new Row();
        new Splitter(separator).Split(scanner.Rest, comment.Line, header, Quoting.Literal);
        return header;
    }

    /// <summary>Whether the row is a line that is drawn under a header, as in Markdown.</summary>
    public static bool IsRule(Row row) =>
        row.Text.ContainsAny('-', '=') && row.Text.Trim(" \t-=+|:,;").IsEmpty && row.Text.Length > 2;

    /// <summary>Whether the cell is a unit, such as "(ms)" or "bytes", as a second line of a header has.</summary>
    public static bool IsUnit(ReadOnlySpan<char> cell) =>
        cell is ['(', .., ')'] or ['[', .., ']'] or "B" or "bytes" or "hh:mm:ss" || Units.SecondsIn(cell) is not null;

    /// <summary>Whether the row is ",0,1", which pandas writes above columns without names.</summary>
    public static bool IsNumbering(Row row) =>
        row.Count >= 2 && row[0].IsEmpty
        && Enumerable.Range(1, row.Count - 1).All(column => row[column].SequenceEqual($"{column - 1}"));

    /// <summary>Whether the row ends like "agent,2023,2024".</summary>
    public static bool IsYears(Row row) =>
        row.Count > 1 && int.TryParse(row[row.Count - 2], out int year) && year is >= 1900 and < 2100
        && row[row.Count - 1].SequenceEqual($"{year + 1}");

    /// <summary>The same field, with any number taken for a name.</summary>
    public static Field ByNames(Field field) =>
        field with { Columns = [.. field.Columns.Select(column => $" {column}")] };

    static ILookup<string, (int Index, string Name)> NamesOf(Row header) =>
        header.ToArray().Select(Plain).Index().ToLookup(column => column.Item, StringComparer.OrdinalIgnoreCase);

    static string Plain(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
}
