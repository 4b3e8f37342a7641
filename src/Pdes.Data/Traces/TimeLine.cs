using Pdes.Data.Tables;

namespace Pdes.Data.Traces;

/// <summary>Places each row of a trace on one line of time, which a clock on the wall does not do by itself.</summary>
sealed class TimeLine(IRowSource rows, Amounts amounts, ReadLog log)
{
    const int Day = ClockText.Day, Hour = ClockText.Hour;

    static readonly decimal UnknownLeapDay =
        (decimal)new DateText(DateText.UnknownYear, 2, 29, default).DayIn(DateOrders.Ymd)! * Day;

    decimal? previous;
    string? firstDate;
    long days;
    bool hasPassedMidnight;

    [MethodImpl(AggressiveInlining)]
    public decimal TimeOf(in Value value)
    {
        decimal time = amounts.Of(value);
        if (value.Form == Form.Clock) return OnItsDay(time);
        if (value is { Form: Form.Date, Zone: null }) CheckLocalDate(time);
        return time;
    }

    /// <summary>
    /// A clock that falls by more than half a day has passed midnight. A late row may still be from before.
    /// </summary>
    decimal OnItsDay(decimal clock)
    {
        RefuseChangeOfDate();
        decimal step = clock - (previous ?? clock);
        if (step < -Day / 2 && previous <= Day)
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
                + "Give each time its date or its AM or PM, or sort the file by time");
        }

        previous = clock;
        return clock + days * Day;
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
        RefuseEndOfSummerTime(time, step: time - (previous ?? time));
        previous = time;
    }

    /// <summary>Sorting would mix the hour that comes twice.</summary>
    void RefuseEndOfSummerTime(decimal time, decimal step)
    {
        if (step is >= -Hour / 6 or < -Hour) return;
        DateTime moment = DateTime.UnixEpoch.AddSeconds((double)Math.Clamp(time, 0, int.MaxValue * 100m));
        if (moment is not { DayOfWeek: DayOfWeek.Sunday, Hour: < 4, Month: 4 or 10 or 11 }) return;
        throw rows.Refuse(rows.Line, "the clock steps back as it does when summer time ends. "
            + "Save the times with offsets, or in UTC");
    }
}
