namespace Pdes.Data.Tables;

/// <summary>
/// Streams the data of a table. Where it must, it reads a few rows ahead, as what a row is depends on whether data
/// follows it.
/// </summary>
sealed class TableReader : IRowSource
{
    const int RowsAhead = 32;
    const int MostLinesOfText = 100;

    readonly string path;
    readonly TableLayout layout;
    readonly TableHints hints;
    readonly ReadLog log;
    readonly IReadOnlyList<Field> fields;
    readonly int[] places;
    readonly CellReader cells;
    readonly EntryReader entries;
    readonly SummaryJudge judge;
    readonly Entry[] ahead;
    readonly List<long> linesOfText = [];
    InvalidDataException? firstText;
    Entry current;
    uint taken, read;
    int keptRows;
    bool isAtEnd;
    bool hasData;

    TableReader(
        DataFile file, FieldPlaces found, IReadOnlyList<Field> fields, TableHints hints, CellReader cells, ReadLog log)
    {
        path = file.Path;
        layout = found.Judged;
        places = found.Places;
        this.fields = fields;
        this.cells = cells;
        this.hints = hints;
        this.log = log;
        entries = new(file, layout, fields, hints, cells, log);
        judge = new(layout, fields[0].Meaning);
        ahead = [.. Enumerable.Range(0, RowsAhead).Select(_ => new Entry(layout.Places.Length))];
        current = ahead[0];
    }

    public long Line => current.Line;

    public ReadOnlySpan<Value> Values => current.Values;

    public TableLayout Layout => layout;

    /// <summary>
    /// The whole of the present row, unless it is all plain numbers and the hints allow the short way.
    /// </summary>
    public Row Row => current.Row;

    /// <summary>The date in another column of the row, or the weekday in its first; empty if it has neither.</summary>
    public ReadOnlySpan<char> DateBeside
    {
        get
        {
            int column = Array.IndexOf(layout.Contents, Content.Dates);
            if (column >= 0) return current.Row[column];
            return DateText.IsWeekday(current.Row[0]) ? current.Row[0] : [];
        }
    }

    /// <param name="datesMatter">Whether the day counts even if all rows have the same.</param>
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static IRowSource Open(
        DataFile file, IReadOnlyList<Field> fields, TableHints hints, ReadLog log, bool datesMatter = false)
    {
        (file, hints) = Workbook.TableIn(file, hints, Headers.NamesIn(fields.Where(field => !field.IsOptional)), log);
        var found = FieldPlaces.Find(file, fields, hints);
        TableLayout layout = found.Judged;
        bool countsColumns = Headers.NamesIn(fields) is [];
        if (countsColumns && layout is { Separator: Separator.Bar, Header: { } header } && header[0].IsEmpty)
        {
            string name = Cells.Quote(layout.CellOf(header, 0));
            log.Note($"The bar that starts each row ends an empty column 1, so {name} was read.");
        }

        foreach (string nearMiss in found.NearMisses(fields)) log.Note(nearMiss);
        var cells = new CellReader(hints, new ConventionSurvey(file, found.Numeric, hints, log, datesMatter));
        return layout.RunsAcross
            ? new OneRowReader(file, layout, fields[0].Meaning, hints, cells, log)
            : new TableReader(file, found, fields, hints, cells, log);
    }

    public bool MoveNext()
    {
        if (taken == read && firstText is null && entries.TryReadPlain(current, judge)) return true;
        while (TakeNext())
        {
            if (current.Problem is not null) HoldAsText();
            else if (IsData()) return true;
        }

        if (!hasData && firstText is not null) throw firstText;
        SkipText(SkipReason.Footer);
        return false;
    }

    /// <summary>False for an optional field that the table lacks.</summary>
    public bool Has(int field) => places[field] >= 0;

    /// <summary>Empty if it has none.</summary>
    public string HeaderOf(int field) => layout.NameOf(places[field]);

    /// <summary>Empty for a plain number that was read the short way.</summary>
    public ReadOnlySpan<char> CellOf(int field) => current.Row.Line == Line ? current.Row[places[field]] : [];

    /// <summary>Empty for a blank. "NA" and the like may be names, so only the user can make them blank.</summary>
    public string TextOf(int field)
    {
        string text = Cells.Unescaped(CellOf(field));
        return hints.Missing.Contains(text) ? "" : text;
    }

    /// <summary>Null for a blank in an optional field.</summary>
    public Value? ValueOf(int field)
    {
        if (!fields[field].IsAside) return Values[field];
        ReadOnlySpan<char> cell = CellOf(field);
        if (hints.IsBlank(cell)) return null;
        try
        {
            Meaning meaning = fields[field].Meaning;
            return cells.Read(cell, meaning)
                ?? throw new CellException(meaning == Meaning.Length ? "is not a length of time" : "is not a number");
        }
        catch (CellException error)
        {
            throw Refuse(Line, $"{Cells.Quote(cell)} {error.Message}{fields[field].Place}");
        }
    }

    public InvalidDataException Refuse(long line, string problem) => Refusal.At(path, line, problem);

    public void Dispose() => entries.Dispose();

    void ReadAhead(int rows)
    {
        while (!isAtEnd && read - taken < rows)
        {
            isAtEnd = !entries.Read(ahead[read % RowsAhead]);
            if (!isAtEnd) read++;
        }
    }

    bool TakeNext()
    {
        ReadAhead(1);
        if (taken == read) return false;
        current = ahead[taken % RowsAhead];
        taken++;
        return true;
    }

    bool IsData()
    {
        if (current.FollowsListed && hasData) judge.PassListedRow(current);
        bool isOrdinary = judge.IsOrdinary(current) && !layout.StartsWithText;
        if (!isOrdinary || !entries.IsFarFromFoot) ReadAhead(RowsAhead - 1);
        if (isAtEnd || !isOrdinary)
        {
            Verdict verdict = hints.KeepLines.Contains(Line) ? Verdict.Data : Judge();
            if (verdict == Verdict.Doubtful) throw DoubtOfTotal();
            if (verdict == Verdict.Summary)
            {
                judge.TakeAsSummary();
                log.Skip(SkipReason.Total, Line);
                return false;
            }
        }

        // Between the values of a single column, a blank line is a blank cell.
        if (hasData && layout.Width == 1 && current.BlankLines.Count > 0)
            log.Skip(SkipReason.BlankCell, current.BlankLines.FirstLine, current.BlankLines.Count);
        if (!hasData) BeginData();
        if (firstText is not null) throw firstText;
        judge.TakeAsData(current);
        return true;
    }

    Verdict Judge()
    {
        if (!layout.StartsWithText)
        {
            Verdict verdict = judge.Judge(current, IsAtFoot());
            return verdict != Verdict.Data && log.RefusesBlanks ? ByLabel(verdict) : verdict;
        }

        // Without a value to add up, only a word or a gap can raise a doubt.
        bool isLast = isAtEnd && taken == read && hasData;
        bool isFootnote = isLast && current.FollowsGap && current.Row.FilledCount == 1;
        bool mayBeTotal = layout.Contents.Contains(Content.Values) && SaysTotal();
        return isFootnote || mayBeTotal ? Verdict.Doubtful : Verdict.Data;
    }

    /// <summary>Each row of a model's table is a thing of its own, so arithmetic alone must not drop one.</summary>
    Verdict ByLabel(Verdict verdict)
    {
        int[] named = [.. places.Where((_, field) => fields[field].Meaning == Meaning.Text)];
        RowLabel label = RowLabels.Of(current.Row, layout, named);
        if (label is RowLabel.None or RowLabel.Total) return verdict;
        if (label == RowLabel.Unclear) return Verdict.Doubtful;
        keptRows++;
        if (keptRows <= ReadLog.LinesKept)
        {
            log.Note($"Line {Line}, {current.Row.Quoted}, looks like a total or a footnote, but is not labelled as one "
                + $"and was kept. Settle it with skip_lines = [{Line}] or keep_lines = [{Line}].");
        }

        return Verdict.Data;
    }

    bool SaysTotal() => current.Row.ToArray().Any(cell => SummaryWords.IsTotal(cell));

    /// <summary>Whether a row that cannot be read must be taken for one of the table's that lacks a value.</summary>
    bool LacksValue(bool isSetOff)
    {
        Row row = current.Row;
        bool mayBePaddedText = row.FilledCount == 1 && Cells.IsText(row[0])
            && (hasData ? isSetOff : layout.Header is null);
        bool isCutShort = row.HasValues && layout.Separator is not (Separator.Spaces or Separator.Padding);
        return (row.Count >= layout.Width && !mayBePaddedText) || isCutShort || Cells.IsValue(row[0]);
    }

    bool IsAtFoot()
    {
        if (!isAtEnd) return false;
        for (uint later = taken; later != read; later++)
            if (ahead[later % RowsAhead] is { Problem: null } entry && !judge.MayBeSummary(entry)) return false;
        return true;
    }

    void BeginData()
    {
        hasData = true;
        if (layout.Header is not null) return;
        if (Headers.IsYears(current.Row) && !hints.KeepLines.Contains(Line)) throw Doubt("a header");
        bool isOdd = current.Row.Count < layout.Width || layout.HasTextForValue(current.Row);
        if (isOdd && layout.Contents[^1] != Content.Text && !hints.KeepLines.Contains(Line)) throw Doubt("a title");
        SkipText(SkipReason.Title);
    }

    /// <summary>Text is harmless above and below the data, and refused amid them.</summary>
    void HoldAsText()
    {
        bool isLabelledTotal = log.RefusesBlanks && (SaysTotal() || SummaryWords.IsOnlySumOrMean(current.Row[0]));
        if (hasData && layout.Width > 1
            && (isLabelledTotal || SummaryWords.IsOnlySumOrMean(layout.CellOf(current.Row, 0))))
        {
            judge.TakeAsSummary();
            log.Skip(SkipReason.Total, Line);
            return;
        }

        bool isSetOff = current.FollowsGap || judge.FollowsSummary;
        bool lacksValue = log.RefusesBlanks && LacksValue(isSetOff);
        InvalidDataException refusal = Refuse(Line, $"{current.Problem}. {Remedy(lacksValue)}");
        if (lacksValue || !Strays.MayBeText(current.Row, layout, isSetOff, hasData))
            throw hasData ? firstText ?? refusal : refusal;
        firstText ??= refusal;
        linesOfText.Add(Line);
        if (linesOfText.Count > MostLinesOfText) throw firstText;
    }

    string Remedy(bool lacksValue)
    {
        if (!hasData && Enumerable.Range(0, layout.Places.Length).Any(HoldsOtherThings))
            return "The whole column seems to hold something else, so check that it is the one that is meant";
        if (!lacksValue) return Refusal.SkipRemedyFor(Line);
        return log.RemedyForValue(Line, isBlank: hints.IsBlank(layout.CellOf(current.Row, 0)));
    }

    bool HoldsOtherThings(int field)
    {
        if (fields[field].Meaning == Meaning.Text || layout.Places[field] is not [var column]) return false;
        bool wantsNumbers = fields[field].Meaning is Meaning.Number or Meaning.Count;
        return layout.Contents.ElementAtOrDefault(column) is Content.Nothing or Content.Text
            || (wantsNumbers && Cells.FormOf(current.Row[column]) is Form.Date or Form.Clock);
    }

    void SkipText(SkipReason reason)
    {
        foreach (long line in linesOfText) log.Skip(reason, line);
        linesOfText.Clear();
        firstText = null;
    }

    InvalidDataException DoubtOfTotal()
    {
        bool isHalf = Math.Abs(judge.Sum - 2 * current.Approximate) < 0.001 * judge.Sum;
        string hint = isHalf ? ". The rows above add up to twice as much, so they may hold subtotals to skip too" : "";
        return Doubt("a total, an average or a footnote", hint);
    }

    InvalidDataException Doubt(string other, string hint = "") =>
        Refuse(Line, $"{current.Row.Quoted} could be {other}, or data. "
            + $"Say which with skip_lines = [{Line}] or keep_lines = [{Line}]{hint}");
}
