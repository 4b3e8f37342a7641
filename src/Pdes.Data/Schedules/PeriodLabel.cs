using System.Globalization;
using System.Text.RegularExpressions;

namespace Pdes.Data.Schedules;

/// <summary>What a cell or a header says of the period that a value is for.</summary>
/// <param name="TimeOfDay">In seconds. Of a span such as "08:00-09:00", its start.</param>
readonly partial record struct PeriodLabel(int? TimeOfDay, DayOfWeek? Weekday = null, DateText? Date = null)
{
    /// <summary>That of a span, in seconds, whichever half of the day it is in.</summary>
    public int? End { get; init; }

    public bool NamesDay => Weekday is not null || Date is not null;

    /// <summary>Null if it names no time and no day.</summary>
    /// <param name="takesHours">Whether a plain number is an hour of the day.</param>
    public static PeriodLabel? Read(string text, bool takesHours)
    {
        if (DateText.Read(text) is { ValidOrders: not DateOrders.None } date)
            return new((int?)date.TimeOfDay, Date: date);
        var scanner = new Scanner(text);
        DayOfWeek? weekday = DateText.WeekdayOf(scanner.Word());
        if (weekday is null) return TimeIn(text, takesHours);
        scanner.SkipAny("., ");
        if (scanner.Rest.IsEmpty) return new(null, weekday);
        return TimeIn(scanner.Rest.ToString(), takesHours: true) is { } time ? time with { Weekday = weekday } : null;
    }

    static PeriodLabel? TimeIn(string text, bool takesHours)
    {
        Match match = Span().Match(text);
        int Part(string name) => match.Groups[name] is { Success: true } part
            ? int.Parse(part.Value, CultureInfo.InvariantCulture)
            : 0;
        bool Has(string name) => match.Groups[name].Success;
        if (!match.Success || !(takesHours || Has("colon") || Has("half") || Has("end") || Has("mark"))) return null;

        int hour = Part("hour");
        if (Has("half") || Has("endHalf"))
        {
            // In "11-12 pm" and "11-1 pm" the half of the day is that of the end.
            bool isLate = match.Groups[Has("half") ? "half" : "endHalf"].Value is ['p' or 'P', ..];
            bool isOtherHalf = !Has("half") && hour % 12 > Part("end") % 12;
            hour = hour > 12 ? hour : hour % 12 + (isLate != isOtherHalf ? 12 : 0);
        }

        if (hour > 24) return null;
        return new(hour * ClockText.Hour + Part("minute") * 60 + Part("second"))
        {
            End = Has("end") ? Part("end") * ClockText.Hour + Part("endMinute") * 60 : null,
        };
    }

    [GeneratedRegex(
        @"^(?<hour>[0-9]{1,2})(?:(?:(?<colon>:)|\.|(?<mark>h))(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9]))?|\.0)?\s*"
        + @"(?:(?<half>[ap])\.?m\.?|(?<mark>h|uhr))?"
        + @"(?:\s*(?:-|–|to|bis)\s*(?<end>[0-9]{1,2})(?:[:.h](?<endMinute>[0-9]{2})(?::[0-9]{2})?)?"
        + @"\s*(?:(?<endHalf>[ap])\.?m\.?|h|uhr)?)?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Span();
}
