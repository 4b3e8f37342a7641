namespace Pdes.Data.Tables;

/// <summary>Streams the lines of a file as rows. A quoted cell may span lines, but may never swallow rows.</summary>
/// <param name="layout">Null while it is still being looked for.</param>
sealed class RowScanner(
    LineReader lines, string path, Separator separator, TableHints hints, TableLayout? layout) : IDisposable
{
    const int MostLinesInCell = 1000, MostLettersInCell = 1 << 16;

    readonly Splitter splitter = new(separator);
    readonly Row alone = new();

    // A quote that opens before this line is known not to close, which keeps a file of such lines from being slow.
    long unclosedUntil;

    public LineReader Lines => lines;

    /// <summary>Whether the latest row is one that the user said to skip.</summary>
    public bool IsListed { get; private set; }

    /// <summary>Whether the latest row starts with a comment's mark.</summary>
    public bool IsMarked { get; private set; }

    public static RowScanner Open(DataFile file, TableLayout layout, TableHints hints) =>
        new(new(file), file.Path, layout.Separator, hints, layout);

    public static bool StartsComment(ReadOnlySpan<char> line)
    {
        while (!line.IsEmpty && line[0] != '\t' && Row.IsPadding(line[0])) line = line[1..];
        return line is ['#' or '%', ..] or ['/', '/', ..] && !line.StartsWith("#N/") && !line.StartsWith("#NV")
            && !IsSpreadsheetError(line);
    }

    public bool Read(Row row)
    {
        if (!lines.MoveNext()) return false;
        ReadOnlySpan<char> line = lines.Current;
        IsListed = hints.SkipLines.Contains(lines.Number);
        IsMarked = line is not [>= '0' and <= '9', ..] && StartsComment(line);
        bool isClosed = splitter.Split(line, lines.Number, row);
        if (isClosed && (layout is null || row.Count == layout.Width)) return true;

        if (line.Contains("\\\"", StringComparison.Ordinal) && TryBackslashes(line, row)) return true;
        if (isClosed) return true;
        if (IsListed || IsMarked || !TryJoin(row)) splitter.Split(lines.Current, lines.Number, row, Quoting.Literal);
        return true;
    }

    public void Dispose() => lines.Dispose();

    static bool IsSpreadsheetError(ReadOnlySpan<char> line) =>
        line.StartsWith("#DIV/0") || line.StartsWith("#VALUE!") || line.StartsWith("#REF!")
        || line.StartsWith("#NUM!") || line.StartsWith("#NAME?");

    bool TryBackslashes(ReadOnlySpan<char> line, Row row) =>
        splitter.Split(line, lines.Number, alone, Quoting.Backslashes)
        && (layout is null || alone.Count == layout.Width)
        && splitter.Split(line, lines.Number, row, Quoting.Backslashes);

    /// <summary>Takes in lines until the open cell closes. If it does not, its quote was a stray one.</summary>
    bool TryJoin(Row row)
    {
        if (lines.Number < unclosedUntil) return false;
        LineReader.Extent firstLine = lines.Taken;
        int cellsBefore = row.Count;
        bool opensRow = IsRow(lines.Current);
        bool holdsRows = false;
        while (lines.Taken is { Lines: < MostLinesInCell, Length: < MostLettersInCell } before && lines.JoinNext())
        {
            ReadOnlySpan<char> added = lines.Current[before.WithEnding..];
            bool hasQuote = added.Contains('"');

            // The line that closes a first cell has all the others, as a row has.
            holdsRows |= (opensRow || !hasQuote) && IsRow(added);
            if (!hasQuote || !splitter.Split(lines.Current, lines.Number, row)) continue;

            // The splitter takes a quote for text if its partner does not close a cell.
            if (!IsQuotedCell(row, cellsBefore)) break;
            if (!holdsRows) return true;
            long closingLine = lines.NextNumber - 1;
            throw Refusal.At(path, lines.Number, $"a quote here is closed on line {closingLine}, "
                + "by which a cell would swallow what looks like rows. "
                + "Remove the quote, or put that cell in quotes and double the one inside");
        }

        unclosedUntil = lines.NextNumber - 1;
        lines.Taken = firstLine;
        return false;
    }

    bool IsRow(ReadOnlySpan<char> line) =>
        layout is not null && splitter.Split(line, 0, alone, Quoting.Literal)
        && alone.Count >= layout.Width && layout.HoldsValues(alone);

    static bool IsQuotedCell(Row row, int column) => row[column] is not ['"', ..] || row[column] is ['"', '"', ..];
}
