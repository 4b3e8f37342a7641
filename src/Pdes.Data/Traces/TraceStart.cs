namespace Pdes.Data.Traces;

/// <summary>Works out the time in a trace that its key <c>start</c> means.</summary>
static class TraceStart
{
    /// <summary>Whether it names a day, so that the day of the rows counts too.</summary>
    public static bool NamesDay(string? start) =>
        start is not (null or TraceQuery.First) && ClockText.Read(start) is null;

    /// <param name="earliest">The trace's first time.</param>
    /// <exception cref="InvalidDataException">It is no time, or cannot be compared with the file's.</exception>
    public static decimal Find(string start, TraceQuery query, Amounts amounts, decimal earliest)
    {
        if (start == TraceQuery.First) return earliest;
        if (NumberText.Read(start, '.') is { } number)
        {
            decimal unit = amounts.Form == Form.Number ? query.Column.Unit ?? 1 : 1;
            return Units.Times(number, unit) ?? throw Wrong(start, "is too large");
        }

        if (Units.ExactSeconds(start) is { } seconds) return seconds;
        if (DateText.Read(start) is { } date) return OfDate(start, date, query, amounts);
        if (ClockText.Read(start) is not { } clock)
            throw Wrong(start, "must be a number, a date and time such as \"2024-03-01 08:00:00\", or \"first\"");

        // A time of day is on the day of the first row.
        int offset = OffsetOfRows(start, clock.Zone, amounts);
        bool isShort = clock.HasTwoParts && query.Column.Hints.ShortClock == ShortClock.MinutesAndSeconds;
        decimal midnight = amounts.Form == Form.Date
            ? Math.Floor((earliest + offset) / ClockText.Day) * ClockText.Day
            : 0;
        return midnight + (isShort ? clock.Seconds / 60 : clock.Seconds) - offset;
    }

    static decimal OfDate(string start, DateText date, TraceQuery query, Amounts amounts)
    {
        if (amounts.Form is Form.Clock or Form.Length) throw Wrong(start, "is a date, and the file has no dates");
        DateOrders orders = date.FollowsOrder ? query.Column.Hints.DateOrder ?? date.ValidOrders : DateOrders.Ymd;
        if (!int.IsPow2((int)orders) || date.DayIn(orders) is not { } day)
            throw Wrong(start, "must be a date with the year first, such as \"2024-03-01 08:00:00\"");
        return date.ValueOn(day).Amount - OffsetOfRows(start, date.Zone, amounts);
    }

    /// <summary>A start without a zone is in that of the first row. Plain numbers are since 1970, in UTC.</summary>
    static int OffsetOfRows(string start, Zone? zone, Amounts amounts)
    {
        Zone? ofRows = amounts.Form == Form.Number ? Zone.Utc : amounts.Zone;
        if (zone is null) return ofRows?.OffsetSeconds ?? 0;
        if (Zone.AreComparable(zone, ofRows)) return 0;
        throw Wrong(start, "has a time zone, and that of the file is not known. Leave it out");
    }

    static InvalidDataException Wrong(string start, string problem) => new($"start = \"{start}\" {problem}");
}
