namespace Pdes.Data.Tables;

/// <summary>The length of each row's work, from the times at which it began and ended.</summary>
/// <param name="firstField">Where the reader has its <see cref="FieldsOf"/>. Field 0 is the row's own time.</param>
sealed class WorkSpan(ColumnQuery query, IRowSource rows, int firstField)
{
    const int Day = ClockText.Day;

    readonly Amounts starts = new(rows, query.Unit), ends = new(rows, query.Unit);

    public bool IsInSeconds => ends.AreSeconds;

    public static IEnumerable<Field> FieldsOf(ColumnQuery query) =>
        new[] { query.EndColumns, query.StartColumns }.Where(columns => columns.Count > 0)
            .Select(columns => new Field(columns, Meaning.Moment));

    /// <exception cref="InvalidDataException">
    /// The two cannot be compared, or the work ends before it begins.
    /// </exception>
    public decimal Length()
    {
        Value start = rows.Values[query.StartColumns.Count > 0 ? firstField + 1 : 0];
        Value end = rows.Values[firstField];
        decimal length = ends.Of(end) - starts.Of(start);
        bool isOnClock = end.Form == Form.Clock && start.Form is Form.Clock or Form.Date;
        if (!isOnClock && (starts.Form != ends.Form && start.Amount != 0 || !Zone.AreComparable(start.Zone, end.Zone)))
            throw rows.Refuse(
                rows.Line, "the time in 'service_end' is not written as the start is, with its date and zone");
        if (isOnClock) length = OnClock(length, start, end);
        if (length >= 0) return length;
        throw rows.Refuse(rows.Line, "the time in 'service_end' is before the start. If it stands for no value, "
            + $"list it in 'missing'. Otherwise mend it, or leave it out with skip_lines = [{rows.Line}] or 'where'");
    }

    /// <summary>An end that is over half a day earlier on the clock is after midnight.</summary>
    static decimal OnClock(decimal length, Value start, Value end)
    {
        if (start.Form == Form.Date)
        {
            decimal local = start.Amount + (end.Zone is null ? start.Zone?.OffsetSeconds ?? 0 : 0);
            length = end.Amount - (local - Math.Floor(local / Day) * Day);
        }

        return length < -Day / 2 ? length + Day : length;
    }
}
