using System.Globalization;

namespace Pdes.Wording;

/// <summary>How figures are written for people.</summary>
static class Numerals
{
    /// <summary>Five significant digits, with an exponent where plain digits would be hard to count.</summary>
    public static string Number(double? value) => value switch
    {
        null => "-",
        0 => "0",
        { } number when Math.Abs(number) is >= 1e-3 and < 1e5 => number.ToString("G5", CultureInfo.InvariantCulture),
        { } number => number.ToString("0.####e0", CultureInfo.InvariantCulture),
    };

    /// <summary>Two significant digits.</summary>
    public static string Roughly(double value) =>
        Number(double.Parse(value.ToString("E1", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    public static string Count(double count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>With its mark, if it is not to be trusted.</summary>
    public static string Interval(double? low, double? high, bool? isTrusted, string suffix = "")
    {
        string bounds = (low ?? high) is null ? "" : $"{Number(low)} to {Number(high)}{suffix}";
        return isTrusted == false ? $"{bounds} (not trusted)".TrimStart() : bounds;
    }
}
