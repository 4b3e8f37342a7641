using System.Globalization;

namespace Pdes.Data.Values;

/// <summary>A date and time as written, before it is known which of its numbers is the day.</summary>
/// <param name="Orders">Those that its layout allows.</param>
readonly record struct DateText(int First, int Second, int Third, DateOrders Orders)
{
    /// <summary>
    /// That of a date without one, as syslog writes it. It has a 29 February, and no real log is from it.
    /// </summary>
    public const int UnknownYear = 1904;

    const DateOrders AllOrders = DateOrders.Dmy | DateOrders.Mdy | DateOrders.Ymd;

    static readonly int DaysBefore1970 = new DateOnly(1970, 1, 1).DayNumber;

    static readonly string[] Months = DateTimeFormatInfo.InvariantInfo.MonthNames;
    static readonly string[] Weekdays = DateTimeFormatInfo.InvariantInfo.DayNames;

    public static ReadOnlySpan<DateOrders> EachOrder => [DateOrders.Dmy, DateOrders.Mdy, DateOrders.Ymd];

    /// <summary>
    /// Whether the file's own order of day and month applies, as it does not to 2024-03-01 or 1 Mar 2024.
    /// </summary>
    public bool FollowsOrder => Orders != DateOrders.Ymd;

    public bool HasDots => Between == '.';

    public bool HasDashes => Between == '-';

    /// <summary>Null if there is only a date.</summary>
    public decimal? TimeOfDay { get; private init; }

    public Zone? Zone { get; private init; }

    /// <summary>The orders under which it is a day of the calendar.</summary>
    public DateOrders ValidOrders
    {
        get
        {
            DateOrders valid = DateOrders.None;
            foreach (DateOrders order in EachOrder)
                if ((Orders & order) != 0 && DayIn(order) is not null) valid |= order;
            return valid;
        }
    }

    char Between { get; init; }

    /// <summary>Null unless all of the text has the form of a date, with or without a time.</summary>
    public static DateText? Read(ReadOnlySpan<char> text)
    {
        var scanner = new Scanner(text is ['[', .. var inside, ']'] ? inside : text);
        Scanner pastWeekday = scanner;
        if (NumberOf(pastWeekday.Word(), Weekdays) > 0) scanner = pastWeekday;
        scanner.SkipAny(", ");
        DateText? date = char.IsLetter(scanner.Next) ? TakeMonthFirst(ref scanner) : TakeNumberFirst(ref scanner);
        return date is null || scanner.Rest.IsEmpty ? date : WithTime(date.Value, scanner);
    }

    public static bool IsMonth(ReadOnlySpan<char> word) => NumberOf(word, Months) > 0;

    public static bool IsWeekday(ReadOnlySpan<char> word) => WeekdayOf(word) is not null;

    public static DayOfWeek? WeekdayOf(ReadOnlySpan<char> word) =>
        NumberOf(word, Weekdays) is > 0 and var number ? (DayOfWeek)(number - 1) : null;

    /// <summary>A date such as 20240301, or with its time 20240301080000. Null for any other text.</summary>
    public static Value? OfDigits(ReadOnlySpan<char> text)
    {
        if (text.Length is not (8 or 12 or 14) || !NumberText.IsDigits(text)) return null;
        string time = text[8..].ToString().PadRight(6, '0');
        return Read($"{text[..8]}T{time}") is { First: >= 1900 and < 2100 } date
            && date.DayIn(DateOrders.Ymd) is { } day
            ? date.ValueOn(day)
            : null;
    }

    /// <summary>Days since 1970; null if there is no such day.</summary>
    public int? DayIn(DateOrders order)
    {
        (int year, int month, int day) = order switch
        {
            DateOrders.Dmy => (Third, Second, First),
            DateOrders.Mdy => (Third, First, Second),
            _ => (First, Second, Third),
        };
        if (year < 100) year += year < 69 ? 2000 : 1900;
        bool exists = month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);
        return exists ? new DateOnly(year, month, day).DayNumber - DaysBefore1970 : null;
    }

    public bool IsSameDayAs(DateText other) => (First, Second, Third) == (other.First, other.Second, other.Third);

    public Value ValueOn(int day) =>
        new((long)day * ClockText.Day - (Zone?.OffsetSeconds ?? 0) + (TimeOfDay ?? 0), Form.Date, Zone);

    /// <summary>"Mar  1, 2024", as tshark writes it, or C's "Mar  1 08:00:00 2024".</summary>
    static DateText? TakeMonthFirst(ref Scanner scanner)
    {
        int month = NumberOf(scanner.Word(), Months);
        scanner.SkipAny(". -");
        if (month == 0 || !scanner.TryWhole(1, 2, out int day)) return null;
        scanner.SkipAny(", -");
        if (scanner.TryWhole(4, 4, out int year)) return new(year, month, day, DateOrders.Ymd);

        if (scanner.Rest is not [_, .., ' ', _, _, _, _])
            return scanner.Rest.IsEmpty ? null : new(UnknownYear, month, day, DateOrders.Ymd);
        var last = new Scanner(scanner.Rest[^4..]);
        scanner = new(scanner.Rest[..^5]);
        return last.TryWhole(4, 4, out year) ? new(year, month, day, DateOrders.Ymd) : null;
    }

    static DateText? TakeNumberFirst(ref Scanner scanner)
    {
        int digits = scanner.DigitsAhead;
        if (digits == 8 && scanner.Rest is [_, _, _, _, _, _, _, _, 'T' or ' ', ..])
            return new(scanner.Whole(4), scanner.Whole(2), scanner.Whole(2), DateOrders.Ymd);
        if (digits == 6 && scanner.Rest is [_, _, _, _, _, _, ' ', ..])
            return new(scanner.Whole(2), scanner.Whole(2), scanner.Whole(2), AllOrders) { Between = '-' };
        if (digits is not (1 or 2 or 4)) return null;

        int first = scanner.Whole(digits);
        int third;
        char between = scanner.Next;
        if (between is not ('-' or '/' or '.' or ' ')) return null;
        scanner.Skip(between);
        int month = NumberOf(scanner.Word(), Months);
        if (month > 0)
        {
            if (!scanner.Skip(between) || !scanner.TryWhole(1, 4, out third)) return null;
            return digits == 4 ? new(first, month, third, DateOrders.Ymd) : new(third, month, first, DateOrders.Ymd);
        }

        if (between == ' ') return null;
        if (digits == 4 && between != '.' && scanner.DigitsAhead == 3) return DayOfYear(first, scanner.Whole(3));
        if (!scanner.TryWhole(1, 2, out int second) || !scanner.Skip(between)) return null;
        if (digits == 4) return scanner.TryWhole(1, 2, out third) ? new(first, second, third, DateOrders.Ymd) : null;

        int lastDigits = scanner.DigitsAhead;
        if (lastDigits is not (2 or 4)) return null;
        bool yearCouldLead = digits == 2 && lastDigits == 2;
        DateOrders orders = DateOrders.Dmy | DateOrders.Mdy | (yearCouldLead ? DateOrders.Ymd : DateOrders.None);
        return new(first, second, scanner.Whole(lastDigits), orders) { Between = between };
    }

    /// <summary>Wireshark's "2024/061".</summary>
    static DateText? DayOfYear(int year, int day)
    {
        if (year < 100 || day < 1 || day > (DateTime.IsLeapYear(year) ? 366 : 365)) return null;
        DateOnly date = new DateOnly(year, 1, 1).AddDays(day - 1);
        return new(year, date.Month, date.Day, DateOrders.Ymd);
    }

    static DateText? WithTime(DateText date, Scanner scanner)
    {
        if (!scanner.Skip('T') && !scanner.Skip(':') && !scanner.Skip('_')) scanner.SkipAny(", \u00a0");
        decimal? time = scanner.DigitsAhead == 6 ? TakeTimeWithoutColons(ref scanner) : TakeTime(ref scanner);
        if (time is not <= ClockText.Day + 1) return null;
        if (scanner.Rest.IsEmpty) return date with { TimeOfDay = time };
        return Zone.Read(scanner.Rest) is { } zone ? date with { TimeOfDay = time, Zone = zone } : null;
    }

    /// <summary>After a date, "08:15.5" is not the minutes and seconds that it would be alone.</summary>
    static decimal? TakeTime(ref Scanner scanner)
    {
        ReadOnlySpan<char> pastHour = scanner.Rest[scanner.DigitsAhead..];

        // Oracle writes 08.15.00.
        if (pastHour is ['.', _, _, '.', _, _, ..])
            scanner = new($"{scanner.Rest[..^pastHour.Length]}:{pastHour[1..3]}:{pastHour[4..]}");
        return pastHour is [':', _, _, '.' or ',', ..] ? null : ClockText.Take(ref scanner)?.Seconds;
    }

    static decimal? TakeTimeWithoutColons(ref Scanner scanner)
    {
        int hour = scanner.Whole(2);
        int minute = scanner.Whole(2);
        int second = scanner.Whole(2);
        if (minute > 59 || second > 60) return null;
        return hour * ClockText.Hour + minute * 60 + second + (scanner.Fraction() ?? 0);
    }

    /// <summary>From 1, or 0 if the word starts none of the names.</summary>
    static int NumberOf(ReadOnlySpan<char> word, string[] names)
    {
        for (int index = 0; index < names.Length && word.Length >= 3; index++)
            if (names[index].AsSpan().StartsWith(word, StringComparison.OrdinalIgnoreCase)) return index + 1;
        return 0;
    }
}
