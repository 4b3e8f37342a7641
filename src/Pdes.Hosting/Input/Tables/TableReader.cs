using Pdes.Hosting.Input.Values;

namespace Pdes.Hosting.Input.Tables;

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
    readonly EntryReader entries;
    readonly SummaryJudge judge;
    readonly Entry[] ahead;
    readonly List<long> linesOfText = [];
    InvalidDataException? firstText;
    Entry current;
    uint taken, read;
    bool isAtEnd;
    bool hasData;

    TableReader(
        DataFile file, TableLayout layout, IReadOnlyList<Field> fields, TableHints hints, CellReader cells, ReadLog log)
    {
        path = file.Path;
        this.layout = layout;
        this.hints = hints;
        this.log = log;
        entries = new(file, layout, fields, hints, cells, log);
        judge = new(layout, fields[0].Meaning);
        ahead = [.. Enumerable.Range(0, RowsAhead).Select(_ => new Entry(fields.Count))];
        current = ahead[0];
    }

    public long Line => current.Line;

    public ReadOnlySpan<Value> Values => current.Values;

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
        TableLayout layout = new LayoutFinder(file, fields, hints).Find();
        bool countsColumns = Headers.NamesIn(fields) is [];
        if (countsColumns && layout is { Separator: Separator.Bar, Header: { } header } && header[0].IsEmpty)
        {
            string name = Cells.Quote(layout.CellOf(header, 0));
            log.Note($"The bar that starts each row ends an empty column 1, so {name} was read.");
        }

        var cells = new CellReader(hints, new ConventionSurvey(file, layout, hints, log, datesMatter));
        return layout.RunsAcross
            ? new OneRowReader(file, layout, fields[0].Meaning, hints, cells, log)
            : new TableReader(file, layout, fields, hints, cells, log);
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
        bool isOrdinary = judge.IsOrdinary(current);
        if (!isOrdinary || !entries.IsFarFromFoot) ReadAhead(RowsAhead - 1);
        if (isAtEnd || !isOrdinary)
        {
            Verdict verdict = hints.KeepLines.Contains(Line) ? Verdict.Data : judge.Judge(current, IsAtFoot());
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
        if (hasData && layout.Width > 1 && SummaryWords.IsOnlySumOrMean(layout.CellOf(current.Row, 0)))
        {
            judge.TakeAsSummary();
            log.Skip(SkipReason.Total, Line);
            return;
        }

        InvalidDataException refusal = Refuse(Line, $"{current.Problem}. {Refusal.SkipRemedy} = [{Line}]");
        bool isSetOff = current.FollowsGap || judge.FollowsSummary;
        if (!Strays.MayBeText(current.Row, layout, isSetOff, isBelow: hasData))
            throw hasData ? firstText ?? refusal : refusal;
        firstText ??= refusal;
        linesOfText.Add(Line);
        if (linesOfText.Count > MostLinesOfText) throw firstText;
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
