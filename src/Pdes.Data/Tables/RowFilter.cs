namespace Pdes.Data.Tables;

/// <summary>One condition of <c>where</c>.</summary>
sealed class RowFilter
{
    const int MostOthers = 1000;

    readonly string path;
    readonly RowCondition condition;
    readonly int place;
    readonly TableHints hints;
    readonly CellReader cells;
    readonly Value? above, below;
    readonly decimal?[] numbers;
    readonly bool[] wereMet;

    // The first values that were not listed.
    readonly HashSet<string> others = [];

    /// <exception cref="InvalidDataException">The table has no such column, or a bound is no value.</exception>
    public RowFilter(DataFile file, TableLayout layout, RowCondition condition, TableHints hints, ReadLog log)
    {
        (path, this.condition, this.hints) = (file.Path, condition, hints);
        place = FieldPlaces.Required(condition.Column, layout, file, "where");
        cells = new(hints, new ConventionSurvey(file, layout with { Places = [[place]] }, hints, log, true));
        (above, below) = (BoundOf(condition.Above), BoundOf(condition.Below));
        numbers = [.. condition.Values.Select(value => Decimals.Parse(value))];
        wereMet = new bool[numbers.Length];
    }

    /// <summary>What the rows so far suggest is a slip in the list of values.</summary>
    public IEnumerable<string> Notes()
    {
        string column = $"in column '{condition.Column}'";
        foreach ((int index, string value) in condition.Values.Index())
        {
            if (!wereMet[index]) yield return $"No row that was kept has '{value}' {column}.";
            foreach (string twin in others.Where(other => TwinLabels.Bare(other) == TwinLabels.Bare(value)))
            {
                yield return $"Rows with '{twin}' {column} were left out, "
                    + $"but it differs from '{value}' only in {TwinLabels.SlightDifferences}.";
            }
        }
    }

    /// <exception cref="InvalidDataException">Its cell cannot be held against a bound.</exception>
    public bool Keeps(Row row)
    {
        ReadOnlySpan<char> cell = row[place];
        try
        {
            if (condition.Values.Count > 0) return IsListed(cell);
            if (hints.IsBlank(cell) || SummaryWords.IsTotal(cell) || IsHeader(cell)) return false;

            // A bound of plain digits means plain digits, whatever 'clock' says of the times.
            Value value = ((above ?? below)?.Form == Form.Number ? cells.Read(cell, Meaning.Number) : null)
                ?? cells.Read(cell, Meaning.Moment)
                ?? throw new CellException("is not a number or a time");
            return (above is null || Excess(value, above.Value) > 0)
                && (below is null || Excess(value, below.Value) < 0);
        }
        catch (CellException error)
        {
            throw Refusal.At(path, row.Line, $"{Cells.Quote(cell)} {error.Message} (in 'where')");
        }
    }

    /// <summary>
    /// A bound without a day is held against a date's time of day, and one without a zone is in the row's.
    /// </summary>
    static decimal Excess(Value value, Value bound)
    {
        decimal local = value.Amount + (bound.Zone is null ? value.Zone?.OffsetSeconds ?? 0 : 0);
        return (value.Form, bound.Form) switch
        {
            (Form.Date, Form.Clock) => local - Math.Floor(local / ClockText.Day) * ClockText.Day - bound.Amount,
            (Form.Date, Form.Date) or (Form.Number, Form.Number) => local - bound.Amount,
            (Form.Clock or Form.Length, Form.Clock or Form.Length) => local - bound.Amount,
            (Form.Clock or Form.Length, Form.Number) when bound.Amount == 0 => local,
            _ => throw new CellException("is of another kind than its bound. Write the bound as the file writes it"),
        };
    }

    bool IsHeader(ReadOnlySpan<char> cell) => cell.Equals(condition.Column, StringComparison.OrdinalIgnoreCase);

    bool IsListed(ReadOnlySpan<char> cell)
    {
        for (int index = 0; index < numbers.Length; index++)
        {
            bool isSame = cell.Equals(condition.Values[index].AsSpan().Trim(), StringComparison.OrdinalIgnoreCase)
                || (numbers[index] is { } number && Cells.FormOf(cell) == Form.Number
                    && cells.Read(cell, Meaning.Number)?.Amount == number);
            if (isSame) return wereMet[index] = true;
        }

        if (others.Count < MostOthers) others.GetAlternateLookup<ReadOnlySpan<char>>().Add(cell);
        return false;
    }

    Value? BoundOf(string? text)
    {
        if (text is null) return null;
        if (Decimals.Parse(text) is { } number) return new(number, Form.Number);
        if (Units.ExactSeconds(text) is { } seconds) return new(seconds, Form.Length);
        if (ClockText.Read(text) is { } clock)
            return hints.ShortClock is null
                ? new(clock.Seconds, Form.Clock, clock.Zone)
                : cells.Read(text, Meaning.Moment);
        if (DateText.Read(text) is { FollowsOrder: false } date && date.DayIn(DateOrders.Ymd) is { } day)
            return date.ValueOn(day);
        throw new InvalidDataException($"in 'where', '{text}' must be a number, a time, or a date with the year first");
    }
}
