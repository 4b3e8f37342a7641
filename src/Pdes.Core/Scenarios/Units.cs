using System.Globalization;

namespace Pdes.Scenarios;

/// <summary>
/// Times written with a unit, such as "2.83us". Where a scenario uses any, its plain numbers are seconds.
/// </summary>
static class Units
{
    public const string Known = "ps, ns, us, ms, s, min, h or d";

    const int LongestName = 12;

    /// <summary>A plain number as it stands, or one with a unit in seconds. Null for any other text.</summary>
    public static double? NumberOrSeconds(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : Seconds(text);

    /// <summary>The same, but the unit may also be one of bytes or of bits a second.</summary>
    public static double? InAnyUnit(string text) =>
        NumberOrSeconds(text) ?? DataUnits.Parse(text, Quantity.Bytes) ?? DataUnits.Parse(text, Quantity.BitRate);

    /// <summary>Null if the text is not a number and a unit. "2.83us" is the very number that 2.83e-6 is.</summary>
    public static double? Seconds(string text) => ExactSeconds(text) is { } seconds ? Decimals.ToDouble(seconds) : null;

    public static decimal? ExactSeconds(ReadOnlySpan<char> text)
    {
        int digitsEnd = DigitsEnd(text);
        return SecondsIn(text[digitsEnd..]) is { } unit && Decimals.Parse(text[..digitsEnd]) is { } number
            ? Times(number, unit)
            : null;
    }

    /// <summary>The seconds of "h:mm" or "h:mm:ss", where the hours may pass 24. Null for any other text.</summary>
    public static long? OnClock(string text)
    {
        int[] parts = Array.ConvertAll(text.Split(':'), part => int.TryParse(part, out int whole) ? whole : -1);
        return parts switch
        {
            [>= 0 and var hours, >= 0 and < 60 and var minutes] => 3600L * hours + 60 * minutes,
            [>= 0 and var hours, >= 0 and < 60 and var minutes, >= 0 and < 60 and var seconds] =>
                3600L * hours + 60 * minutes + seconds,
            _ => null,
        };
    }

    /// <summary>The unit that follows the number; null if none does.</summary>
    public static TimeUnit? UnitOf(string text) => TimeUnit.Named(text.AsSpan(DigitsEnd(text)));

    /// <summary>Null if that is no unit.</summary>
    public static decimal? SecondsIn(ReadOnlySpan<char> name)
    {
        Span<char> lower = stackalloc char[LongestName];
        int length = name.Trim().ToLowerInvariant(lower);
        return lower[..Math.Max(0, length)] switch
        {
            "ps" or "picoseconds" => 1e-12m,
            "ns" or "nsec" or "nanoseconds" => 1e-9m,
            "us" or "µs" or "μs" or "usec" or "microseconds" => 1e-6m,
            "ms" or "msec" or "milliseconds" => 1e-3m,
            "s" or "sec" or "secs" or "second" or "seconds" => 1,
            "min" or "mins" or "minute" or "minutes" => 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
            "d" or "day" or "days" => 86_400,
            _ => null,
        };
    }

    /// <summary>Null if the product is too large.</summary>
    public static decimal? Times(decimal number, decimal unit)
    {
        try
        {
            return number * unit;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    public static int DigitsEnd(ReadOnlySpan<char> text) => text.LastIndexOfAnyInRange('0', '9') + 1;
}
