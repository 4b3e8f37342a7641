using System.Globalization;

namespace Pdes.Scenarios;

/// <summary>Between decimal numbers, which keep what the user wrote, and text and doubles.</summary>
static class Decimals
{
    static readonly UInt128[] PowersOfFive = MakePowersOfFive();

    static ReadOnlySpan<double> ExactPowersOfTen =>
    [
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
        1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];

    public static decimal? Parse(ReadOnlySpan<char> text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number) ? number : null;

    /// <summary>
    /// The number that has these digits, the last <paramref name="decimals"/> of them after its mark.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static decimal Of(ulong digits, int decimals) =>
        new((int)digits, (int)(digits >> 32), 0, isNegative: false, (byte)decimals);

    /// <summary>Without an exponent or trailing zeros.</summary>
    public static string Text(decimal number) =>
        number.ToString("0.############################", CultureInfo.InvariantCulture);

    public static string Text(double number, string format = "G") =>
        number.ToString(format, CultureInfo.InvariantCulture).Replace("E+", "e", StringComparison.Ordinal)
            .Replace('E', 'e');

    /// <summary>The nearest double, as parsing the number's text gives. A cast may miss it by one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double ToDouble(decimal number)
    {
        Parts parts = Unsafe.BitCast<decimal, Parts>(number);
        int scale = number.Scale;
        bool isExact = parts.High == 0 && parts.Low < 1UL << 53 && scale < ExactPowersOfTen.Length;
        double size = isExact ? (long)parts.Low / ExactPowersOfTen[scale] : Divide(new(parts.High, parts.Low), scale);
        return parts.SignAndScale < 0 && size > 0 ? -size : size;
    }

    /// <summary>Quick where both have as many decimals, as the rows of a trace mostly have.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsAtLeast(decimal number, decimal bound)
    {
        Parts own = Unsafe.BitCast<decimal, Parts>(number), other = Unsafe.BitCast<decimal, Parts>(bound);
        bool areAlike = own.SignAndScale == other.SignAndScale && own.SignAndScale >= 0 && own.High == other.High;
        return areAlike ? own.Low >= other.Low : number >= bound;
    }

    /// <summary>
    /// Keeps at least 61 bits of the quotient, the last of which is set if anything was cut, so that it is rounded
    /// once.
    /// </summary>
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

    /// <summary>
    /// A decimal's layout, which is fixed as that of the DECIMAL in Windows. GetBits would cost a call and a copy.
    /// </summary>
    readonly record struct Parts(int SignAndScale, uint High, ulong Low);
}
