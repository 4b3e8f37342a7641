using System.Globalization;

namespace Pdes.Scenarios;

/// <summary>Between decimal numbers, which keep what the user wrote, and text and doubles.</summary>
static class Decimals
{
    static readonly double[] ExactPowersOfTen =
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    static readonly UInt128[] PowersOfFive = MakePowersOfFive();

    public static decimal? Parse(ReadOnlySpan<char> text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;

    /// <summary>Without an exponent or trailing zeros.</summary>
    public static string Text(decimal number) => number.ToString("0.############################", CultureInfo.InvariantCulture);

    public static string Text(double number, string format = "G") =>
        number.ToString(format, CultureInfo.InvariantCulture).Replace("E+", "e", StringComparison.Ordinal).Replace('E', 'e');

    /// <summary>The nearest double, as parsing the number's text gives. A cast may miss it by one.</summary>
    public static double ToDouble(decimal number)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(number, bits);
        ulong low = (uint)bits[0] | (ulong)(uint)bits[1] << 32;
        int scale = number.Scale;
        bool isExact = bits[2] == 0 && low < 1UL << 53 && scale < ExactPowersOfTen.Length;
        double size = isExact ? (long)low / ExactPowersOfTen[scale] : Divide(new((uint)bits[2], low), scale);
        return bits[3] < 0 && size > 0 ? -size : size;
    }

    /// <summary>Keeps at least 61 bits of the quotient, the last of which is set if anything was cut, so that it is rounded once.</summary>
    static double Divide(UInt128 digits, int scale)
    {
        if (digits == 0) return 0;
        int up = (int)UInt128.LeadingZeroCount(digits);
        (UInt128 quotient, UInt128 remainder) = UInt128.DivRem(digits << up, PowersOfFive[scale]);
        int down = Math.Max(0, 65 - (int)UInt128.LeadingZeroCount(quotient));
        long kept = (long)(quotient >> down);
        bool isCut = remainder != 0 || (UInt128)kept << down != quotient;
        return Math.ScaleB(isCut ? kept | 1 : kept, down - up - scale);
    }

    static UInt128[] MakePowersOfFive()
    {
        var powers = new UInt128[29];
        powers[0] = 1;
        for (int power = 1; power < powers.Length; power++) powers[power] = 5 * powers[power - 1];
        return powers;
    }
}
