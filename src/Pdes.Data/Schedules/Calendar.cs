namespace Pdes.Data.Schedules;

/// <summary>The days of a cycle, from 0 for the first.</summary>
/// <param name="Days">One for each label.</param>
/// <param name="Length">In days.</param>
sealed record Calendar(int[] Days, int Length)
{
    const int Week = 7;

    /// <summary>Each is a day of its own.</summary>
    public static Calendar InTurn(int count) => new([.. Enumerable.Range(0, count)], count);

    /// <summary>Weekdays make whole weeks. Null if the labels are not all dates, or all weekdays.</summary>
    public static Calendar? Of(PeriodLabel?[] labels, DateOrders? order)
    {
        if (Array.TrueForAll(labels, label => label?.Date is not null))
            return OfDates([.. labels.Select(label => label!.Value.Date!.Value)], order);
        return Array.TrueForAll(labels, label => label?.Weekday is not null)
            ? OfWeekdays([.. labels.Select(label => (int)label!.Value.Weekday!.Value)])
            : null;
    }

    /// <summary>The first is Monday, unless the table begins with another day and goes on in their order.</summary>
    static Calendar OfWeekdays(int[] weekdays)
    {
        int[] From(int first) => Array.ConvertAll(weekdays, day => (day - first + Week) % Week);
        int[] asListed = [.. From(weekdays[0]).Distinct()];
        return new(From(asListed.SequenceEqual(asListed.Order()) ? weekdays[0] : (int)DayOfWeek.Monday), Week);
    }

    /// <summary>A table's days follow each other, so the order is that which keeps them closest.</summary>
    static Calendar? OfDates(DateText[] dates, DateOrders? given) =>
        (given is { } only ? [only] : DateText.EachOrder.ToArray())
            .Select(order => Array.ConvertAll(dates, date => DayIn(date, order)))
            .Where(days => !days.Contains(null))
            .Select(days => (Days: days, First: days.Min()!.Value, Last: days.Max()!.Value))
            .Select(span =>
                new Calendar([.. span.Days.Select(day => day!.Value - span.First)], span.Last - span.First + 1))
            .MinBy(calendar => calendar.Length);

    static int? DayIn(DateText date, DateOrders order)
    {
        if (!date.FollowsOrder) return date.DayIn(DateOrders.Ymd);
        return date.Orders.HasFlag(order) ? date.DayIn(order) : null;
    }
}
