namespace Pdes.Data.Tables;

/// <summary>
/// Reads the values of each row, and skips what a line alone shows to be no row: headers, comments and blanks.
/// </summary>
sealed class EntryReader(
    DataFile file, TableLayout layout, IReadOnlyList<Field> fields, TableHints hints, CellReader cells, ReadLog log)
    : IDisposable
{
    readonly RowScanner scanner = RowScanner.Open(file, layout, hints);
    readonly PlainLines? plainLines = PlainLines.Suit(layout) && hints.AllowsPlainLines ? new(layout) : null;
    readonly RowFilter[] filters = [.. hints.Where.Select(one => new RowFilter(file, layout, one, hints, log))];
    readonly Meaning[] meanings = [.. fields.Select(field => field.Meaning)];
    readonly long headerLine = layout.HeaderLine;
    long lastRowLine;
    long rowsAboveHeader;
    (long Count, long FirstLine) blankLines;
    bool followsGap;

    public bool IsFarFromFoot => !scanner.Lines.WellBeforeFoot.IsEmpty;

    public bool Read(Entry entry)
    {
        Row row = entry.Row;
        while (scanner.Read(row))
        {
            bool mayBeNoRow = row.Line <= headerLine || scanner.IsListed || scanner.IsMarked || row.FilledCount == 0;
            if (mayBeNoRow && IsNoRow(row)) continue;

            if (filters is not [] && IsFilteredOut(row))
            {
                log.Skip(SkipReason.Filtered, row.Line);
                lastRowLine = row.Line;
                continue;
            }

            entry.Problem = ReadValues(row, entry.Values);
            if (entry.Problem is not null && ReasonToSkip(row) is { } reason)
            {
                log.Skip(reason, row.Line);
                followsGap |= reason == SkipReason.Rule && lastRowLine > 0;
                continue;
            }

            entry.Approximate = Decimals.ToDouble(entry.Values[0].Amount);
            entry.Line = row.Line;
            entry.FollowsGap = followsGap;
            entry.FollowsListed = hints.SkipLines.Contains(row.Line - 1);
            entry.BlankLines = blankLines;
            blankLines = default;
            followsGap = entry.Problem is not null;
            lastRowLine = row.Line;
            return true;
        }

        foreach (string note in filters.SelectMany(filter => filter.Notes())) log.Note(note);
        return false;
    }

    /// <summary>
    /// Takes the next line, if it is all plain numbers, is far from the foot, and the judge takes it for data.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryReadPlain(Entry entry, SummaryJudge judge)
    {
        LineReader lines = scanner.Lines;
        if (plainLines is null || followsGap || hints.SkipLines.Contains(lines.NextNumber)) return false;
        int length = plainLines.Read(lines.WellBeforeFoot, cells.DecimalMark, entry.Values);
        if (length == 0 || !judge.TryTakePlain(entry.Values[0].Amount)) return false;
        lines.Pass(length);
        lastRowLine = lines.Number;
        entry.Line = lastRowLine;
        return true;
    }

    public void Dispose() => scanner.Dispose();

    /// <summary>A row of another width may have its cells in other places, so it is judged as ever.</summary>
    bool IsFilteredOut(Row row) =>
        (row.Count == layout.Width || layout.IsInPlace(row)) && !Array.TrueForAll(filters, filter => filter.Keeps(row));

    bool IsNoRow(Row row)
    {
        if (row.Line == headerLine) return true;
        if (row.FilledCount == 0)
        {
            followsGap = true;
            if (log.RefusesBlanks && scanner.IsListed) log.Skip(SkipReason.Listed, row.Line);
            else if (lastRowLine > 0) CountEmpty(row);
            return true;
        }

        if (scanner.IsListed)
        {
            log.Skip(SkipReason.Listed, row.Line);
            return true;
        }

        bool isBelowHeader = row.Line > headerLine;
        if (isBelowHeader && !IsComment(row)) return false;
        if (!scanner.IsMarked) RefuseRowsAboveHeader(row);
        else if (isBelowHeader) RefuseOtherHeader(row);
        log.Skip(scanner.IsMarked ? SkipReason.Comment : SkipReason.Title, row.Line);
        return true;
    }

    void CountEmpty(Row row)
    {
        if (row.Count > 1)
        {
            log.Skip(SkipReason.EmptyRow, row.Line);
            return;
        }

        if (blankLines.Count == 0) blankLines.FirstLine = row.Line;
        blankLines.Count++;
    }

    /// <summary>"#general,3.5" may be a row, if the other rows start with text too.</summary>
    bool IsComment(Row row)
    {
        if (hints.KeepLines.Contains(row.Line)) return false;
        bool markStandsAlone = row[0] is [_] or [_, ' ', ..] or ['/', '/', ' ', ..];
        bool mayBeRow = !markStandsAlone && layout.Contents[0] == Content.Text
            && row.Count == layout.Width && layout.HoldsValues(row);
        if (!mayBeRow) return true;
        if (layout.RowsAreMarked) return false;
        if (lastRowLine == 0 && headerLine == 0) return true;
        string problem = $"{row.Quoted} could be a comment or a row. Say which with skip_lines or keep_lines";
        throw Refusal.At(file.Path, row.Line, problem);
    }

    /// <summary>
    /// A sort may have carried the header down among the rows. One line of a single number may be a title.
    /// </summary>
    void RefuseRowsAboveHeader(Row row)
    {
        bool isRow = row.Count == layout.Width && layout.HoldsValues(row)
            && (layout.Width == 1 || layout.OthersAreValues(row));
        if (!isRow) return;
        rowsAboveHeader++;
        if (rowsAboveHeader == 1 && layout.Width == 1) return;
        string problem = $"{row.Quoted} looks like a row, but is above the header on line {headerLine}";
        throw Refusal.At(file.Path, row.Line, $"{problem}. {Refusal.SkipRemedy}");
    }

    /// <summary>A server that is set up anew goes on in the same log, under a new "#Fields:".</summary>
    void RefuseOtherHeader(Row comment)
    {
        if (layout.Header is not { } header) return;
        Row other = Headers.InComment(comment, layout.Separator);
        int place = layout.MainPlace;
        HashSet<string> names = [.. header.ToArray()];
        bool isHeader = other.Count > 1 && other.ToArray().Count(names.Contains) > header.Count / 2;
        if (isHeader && !other[place].SequenceEqual(header[place]))
            throw Refusal.At(file.Path, comment.Line, "the columns change their order here. Split the file in two");
    }

    /// <summary>Returns what is wrong; null if nothing is.</summary>
    string? ReadValues(Row row, Value[] values)
    {
        if (row.Count != layout.Width && !layout.IsInPlace(row)) return WrongWidth(row);
        if (layout.StartsWithText) return ProblemOfText(row);
        for (int field = 0; field < values.Length; field++)
        {
            ReadOnlySpan<char> cell = layout.CellOf(row, field);
            if (log.RefusesBlanks && hints.IsBlank(cell))
                return $"{row.Quoted} has no value in {NameOf(field)}";
            if (hints.ListsAsMissing(cell)) return "";
            try
            {
                if (cells.Read(cell, meanings[field]) is not { } value)
                    return NoValue(cell, meanings[field]) + PlaceOf(field);
                values[field] = value;
            }
            catch (CellException error)
            {
                throw Refusal.At(file.Path, row.Line, $"{Cells.Quote(cell)} {error.Message}{PlaceOf(field)}");
            }
        }

        return null;
    }

    /// <summary>Where only text is wanted, a row is known by its shape alone.</summary>
    string? ProblemOfText(Row row)
    {
        if (row.Count < layout.Width) return WrongWidth(row);
        bool isHeader = layout.Header is { } header && row.Text.SequenceEqual(header.Text);
        return (isHeader || Headers.IsRule(row)) && !hints.KeepLines.Contains(row.Line) ? "" : null;
    }

    string NameOf(int field) => fields[field].Columns is [var name] ? $"column '{name.Trim()}'" : "its column";

    string PlaceOf(int field) => log.RefusesBlanks ? fields[field].Place : "";

    SkipReason? ReasonToSkip(Row row)
    {
        bool isInPlace = layout.IsInPlace(row) && !log.RefusesBlanks;
        for (int field = 0; isInPlace && field < meanings.Length; field++)
        {
            ReadOnlySpan<char> cell = layout.CellOf(row, field);
            if (hints.IsBlank(cell)) return IsBlankCell(row) ? SkipReason.BlankCell : null;
            if (!Cells.IsValue(cell)) break;
        }

        if (Headers.IsRule(row)) return SkipReason.Rule;
        if (layout.Header is not { } header) return null;
        bool isUnits = row.Line == headerLine + 1 && Headers.IsUnit(layout.CellOf(row, 0))
            && !layout.OthersAreValues(row);
        if (isUnits) log.NoteUnit(layout.CellOf(row, 0).Trim("()[]"), row.Line);
        return isUnits || row.ToArray().SequenceEqual(header.ToArray()) ? SkipReason.Header : null;
    }

    /// <summary>A spreadsheet pads a title with empty cells, which are not missing values.</summary>
    bool IsBlankCell(Row row) =>
        !layout.CellOf(row, 0).IsEmpty || lastRowLine > 0 || headerLine > 0 || layout.OthersAreValues(row);

    static string NoValue(ReadOnlySpan<char> cell, Meaning meaning) =>
        $"{Cells.Quote(cell)} is not a number{(meaning is Meaning.Count or Meaning.Number ? "" : " or a time")}";

    string WrongWidth(Row row)
    {
        string noun = row.Count == 1 ? "cell" : "cells";
        string problem = $"{row.Quoted} has {row.Count} {noun}, and the table has {layout.Width}";
        bool mayHaveCommas = layout.Separator == Separator.Comma && row.Count > layout.Width;
        if (!mayHaveCommas) return problem;
        return $"{problem}. If its numbers have decimal commas, save the file with semicolons";
    }
}
