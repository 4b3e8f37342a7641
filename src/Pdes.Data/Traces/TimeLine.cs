using Pdes.Data.Tables;

namespace Pdes.Data.Traces;

/// <summary>Places each row of a trace on one line of time, which a clock on the wall does not do by itself.</summary>
sealed class TimeLine(IRowSource rows, Amounts amounts, TraceQuery query, ReadLog log)
{
    const int Day = ClockText.Day, Hour = ClockText.Hour;

    static readonly decimal UnknownLeapDay =
        (decimal)new DateText(DateText.UnknownYear, 2, 29, default).DayIn(DateOrders.Ymd)! * Day;

    readonly ClockSteps falls = new(), rises = new();
    readonly bool? sorts = query.Sorts;
    decimal? previous;
    int? firstOffset;
    string? firstDate;
    long days;
    bool hasPassedMidnight, hasChangedOffset;

    // The cells that no row has changed so far, by their columns.
    List<(int Column, string Text)>? unchanged;
    int rowsUnchanged;

    [MethodImpl(AggressiveInlining)]
    public decimal TimeOf(in Value value)
    {
        decimal time = amounts.Of(value);
        if (value.Form == Form.Clock) return OnItsDay(time);
        if (value is { Form: Form.Date, Zone: null }) CheckLocalDate(time);
        return value.Zone is { } zone ? InZone(time, zone.OffsetSeconds) : time;
    }

    /// <summary>
    /// Sorting would mix an hour that comes twice. In a log without order, such a step means nothing.
    /// </summary>
    public void Finish()
    {
        // A log may have its newest row first.
        ClockSteps odd = falls.Count > Math.Max(1, rises.Count) ? rises : falls;
        if (odd.FirstAtChange is not { } line || sorts == true) return;
        throw rows.Refuse(line, "the clock steps back as it does when summer time ends. "
            + "Save the times with offsets, or in UTC. If the rows are only out of order, set sort = true");
    }

    /// <summary>A local time is told in the first row's zone, in which <c>start</c> is too.</summary>
    decimal InZone(decimal time, int offset)
    {
        firstOffset ??= offset;
        if (offset == firstOffset) return time;
        if (query.IsLocal is null && !hasChangedOffset)
        {
            log.Note($"Its offset from UTC changes on line {rows.Line}, so its later times of day are not those of "
                + "the run. To follow the clock on the wall, as shifts do, set local = true.");
        }

        hasChangedOffset = true;
        return query.IsLocal == true ? time + offset - firstOffset.Value : time;
    }

    /// <summary>
    /// A clock that falls by more than half a day has passed midnight. A late row may still be from before.
    /// </summary>
    decimal OnItsDay(decimal clock)
    {
        RefuseChangeOfDate();
        if (sorts == true) return clock;
        decimal step = clock - (previous ?? clock);
        bool isMidnight = step < -Day / 2 && previous <= Day;
        if (!hasPassedMidnight && sorts is null && rows is TableReader table) RefuseGroups(table, isMidnight);
        if (isMidnight)
        {
            days++;
            if (!hasPassedMidnight)
                log.Note($"Its clock falls on line {rows.Line}, which was taken for midnight. "
                    + "A day without rows cannot be seen.");
            hasPassedMidnight = true;
        }
        else if (step > Day - Hour && days > 0)
        {
            days--;
        }
        else if (step < -Hour / 2)
        {
            throw rows.Refuse(rows.Line, "the clock steps back by more than half an hour. "
                + "Give each time its date or its AM or PM. If all rows are of one day, set sort = true");
        }

        previous = clock;
        return clock + days * Day;
    }

    /// <summary>A log that is grouped by phone line starts again with each, which is no midnight.</summary>
    void RefuseGroups(TableReader table, bool clockFalls)
    {
        (Row row, TableLayout layout) = (table.Row, table.Layout);
        unchanged ??=
        [
            .. row.ToArray().Index()
                .Where(cell => !layout.IsWanted(cell.Index) && !HeaderWords.HasAny(layout.NameOf(cell.Index), "day")),
        ];
        for (int at = unchanged.Count - 1; at >= 0; at--)
        {
            (int column, string text) = unchanged[at];
            if (row[column].SequenceEqual(text)) continue;
            unchanged.RemoveAt(at);
            if (!clockFalls || rowsUnchanged < 2) continue;
            throw rows.Refuse(rows.Line,
                $"the clock falls just as {Cells.Quote(text)} gives way to {Cells.Quote(row[column])}. "
                + "If the rows are groups of one day, set sort = true; if a new day begins here, set sort = false");
        }

        rowsUnchanged++;
    }

    void RefuseChangeOfDate()
    {
        if (rows is not TableReader { DateBeside: { IsEmpty: false } date }) return;
        ReadOnlySpan<char> day = date.Contains(':') ? [] : date;
        firstDate ??= day.ToString();
        if (day.SequenceEqual(firstDate)) return;
        throw rows.Refuse(rows.Line, "the row has another day than the first. "
            + "Join the date and the time with a list, as in column = [\"date\", \"time\"]");
    }

    void CheckLocalDate(decimal time)
    {
        if (previous < UnknownLeapDay && time >= UnknownLeapDay + Day)
            throw rows.Refuse(rows.Line, "the dates have no year, so it is not known whether there was a 29 February");
        falls.See(time);
        if (previous is { } before && before != time) (time < before ? falls : rises).Add(before, time, rows.Line);
        previous = time;
    }
}
