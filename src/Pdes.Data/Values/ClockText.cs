namespace Pdes.Data.Values;

/// <summary>A time of day or a length of time, with colons.</summary>
/// <param name="Seconds">With two parts and no fraction, as if they were hours and minutes.</param>
/// <param name="HasTwoParts">Whether it could also be minutes and seconds.</param>
/// <param name="IsTimeOfDay">Whether AM, PM or a zone says that it is.</param>
readonly record struct ClockText(decimal Seconds, bool HasTwoParts, bool IsTimeOfDay, Zone? Zone = null)
{
    public const int Hour = 3600, Day = 24 * Hour;

    /// <summary>
    /// Null unless all of the text is such a time. Days may lead, as in "2 days 03:00:00" or "2-03:00:00".
    /// </summary>
    public static ClockText? Read(ReadOnlySpan<char> text)
    {
        var scanner = new Scanner(text);
        int? days = TakeDays(ref scanner);
        if (Take(ref scanner) is not { } clock) return null;
        if (days is not null)
        {
            bool isLength = scanner.Rest.IsEmpty && clock is { IsTimeOfDay: false, HasTwoParts: false, Seconds: < Day };
            return isLength ? clock with { Seconds = clock.Seconds + (decimal)days * Day } : null;
        }

        if (scanner.Rest.IsEmpty) return clock;
        if (Zone.Read(scanner.Rest) is not { } zone) return null;
        return new(clock.Seconds - zone.OffsetSeconds, HasTwoParts: false, IsTimeOfDay: true, zone);
    }

    /// <summary>Takes the time, any AM or PM, and the spaces after them.</summary>
    public static ClockText? Take(ref Scanner scanner)
    {
        if (!scanner.TryWhole(1, 7, out int first) || !scanner.Skip(':')) return null;
        if (!scanner.TryWhole(2, 2, out int second) || second > 59) return null;

        // The 60th second is a leap second.
        int third = 0;
        bool hasThird = scanner.Skip(':');
        if (hasThird && (!scanner.TryWhole(2, 2, out third) || third > 60)) return null;
        decimal? fraction = scanner.Fraction();
        scanner.SkipSpaces();
        if (!hasThird && fraction is not null)
            return new(first * 60L + second + fraction.Value, HasTwoParts: false, IsTimeOfDay: false);

        int? halfDays = TakeHalfDays(ref scanner);
        if (halfDays is not null && first > 12) return null;
        long hours = halfDays is null ? first : first % 12 + 12 * halfDays.Value;
        decimal seconds = hours * Hour + second * 60 + third + (fraction ?? 0);
        return new(seconds, HasTwoParts: !hasThird && halfDays is null, IsTimeOfDay: halfDays is not null);
    }

    /// <summary>The seconds of a time of day that is written as a number; null if it cannot be one.</summary>
    public static decimal? OfDigits(decimal number, DigitClock clock)
    {
        if (number is < 0 or > 240_000) return null;
        decimal digits = number * clock switch { DigitClock.Hhmmss => 1, DigitClock.Hhmm => 100, _ => 10_000 };
        (decimal hours, decimal minutes) = (Math.Floor(digits / 10_000), Math.Floor(digits / 100) % 100);
        decimal seconds = digits % 100;
        bool isTime = digits <= 240_000 && minutes < 60 && (clock == DigitClock.Hhmmss ? seconds < 60 : seconds == 0);
        return isTime ? hours * Hour + minutes * 60 + seconds : null;
    }

    /// <summary>0 for AM, 1 for PM, and null for neither.</summary>
    public static int? TakeHalfDays(ref Scanner scanner)
    {
        Scanner ahead = scanner;
        int halfDays;
        if (ahead.Skip("am") || ahead.Skip("a.m.") || ahead.Skip("a. m.")) halfDays = 0;
        else if (ahead.Skip("pm") || ahead.Skip("p.m.") || ahead.Skip("p. m.")) halfDays = 1;
        else return null;
        if (char.IsLetter(ahead.Next)) return null;
        scanner = ahead;
        scanner.SkipSpaces();
        return halfDays;
    }

    static int? TakeDays(ref Scanner scanner)
    {
        Scanner ahead = scanner;
        if (!ahead.TryWhole(1, 5, out int days)) return null;
        if (!ahead.Skip(" days") && !ahead.Skip(" day") && !ahead.Skip('-') && !ahead.Skip('.')) return null;
        scanner = ahead;
        scanner.SkipAny(", ");
        return days;
    }
}
