using System.Globalization;

namespace Pdes.Data.Values;

/// <summary>
/// Numbers with a given decimal mark. The other mark, spaces or apostrophes may group their thousands.
/// </summary>
static class NumberText
{
    const int DigitsInWord = 19, MostDigitsKept = 64, LongestExponent = 8;

    /// <summary>The common case alone: digits, and at most one mark.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool TryReadPlain(ReadOnlySpan<char> text, char? mark, out decimal number)
    {
        number = 0;
        ulong digits = 0;
        int markAt = -1;
        int wantedMark = mark ?? -1;
        for (int at = 0; at < text.Length; at++)
        {
            uint digit = (uint)(text[at] - '0');
            if (digit <= 9) digits = digits * 10 + digit;
            else if (text[at] == wantedMark && markAt < 0 && at < text.Length - 1) markAt = at;
            else return false;
        }

        int count = markAt < 0 ? text.Length : text.Length - 1;
        if (count is 0 or > DigitsInWord) return false;
        number = Decimals.Of(digits, markAt < 0 ? 0 : count - markAt);
        return true;
    }

    public static decimal? Read(ReadOnlySpan<char> text, char mark)
    {
        if (TryReadPlain(text, mark, out decimal plain)) return plain;
        bool isNegative = text is ['-' or '−', ..];
        if (isNegative || text is ['+', ..]) text = text[1..];

        int exponentAt = text.IndexOfAny('e', 'E');
        ReadOnlySpan<char> exponent = exponentAt >= 0 ? text[exponentAt..] : [];
        ReadOnlySpan<char> whole = text[..^exponent.Length];
        ReadOnlySpan<char> fraction = [];
        int markAt = whole.IndexOf(mark);
        if (markAt >= 0)
        {
            fraction = whole[(markAt + 1)..];
            whole = whole[..markAt];
            if (fraction.IsEmpty && mark == ',') return null;
        }

        bool isGrouped = !IsDigits(whole);
        if (isGrouped && (!exponent.IsEmpty || !HasRightGroups(whole))) return null;
        if (!IsDigits(fraction) || whole.Length > MostDigitsKept || exponent.Length > LongestExponent) return null;
        decimal? size = Join(whole, fraction[..Math.Min(fraction.Length, MostDigitsKept)], exponent);
        return isNegative && size != 0 ? -size : size;
    }

    /// <summary>A decimal has only 28 places, so a tiny number is read again from its text.</summary>
    public static double ToDouble(decimal number, ReadOnlySpan<char> text)
    {
        bool mayBeCut = (number.Scale == 28 || number == 0) && text.ContainsAny('e', 'E');
        string? plain = mayBeCut ? text.ToString().Replace(',', '.') : null;
        bool isRead = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double tiny);
        return isRead ? tiny : Decimals.ToDouble(number);
    }

    public static bool IsDigits(ReadOnlySpan<char> text) => !text.ContainsAnyExceptInRange('0', '9');

    static decimal? Join(ReadOnlySpan<char> whole, ReadOnlySpan<char> fraction, ReadOnlySpan<char> exponent)
    {
        Span<char> plain = stackalloc char[2 * MostDigitsKept + LongestExponent + 1];
        int length = 0;
        foreach (char letter in whole)
        {
            if (!char.IsAsciiDigit(letter)) continue;
            plain[length] = letter;
            length++;
        }

        plain[length] = '.';
        length++;
        fraction.CopyTo(plain[length..]);
        length += fraction.Length;
        exponent.CopyTo(plain[length..]);
        length += exponent.Length;

        const NumberStyles Styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        bool isNumber = decimal.TryParse(plain[..length], Styles, CultureInfo.InvariantCulture, out decimal number);
        return isNumber ? number : null;
    }

    /// <summary>Groups of three, or the Indian groups of two before the last, as in 12,34,567.</summary>
    static bool HasRightGroups(ReadOnlySpan<char> whole)
    {
        int lead = whole.IndexOfAnyExceptInRange('0', '9');
        char between = whole[lead];
        bool canGroup = between is '.' or ',' or ' ' or '\u00a0' or '\u202f' or '\u2009' or '\'' or '’';
        if (!canGroup || lead is 0 or > 3 || whole[0] == '0') return false;

        ReadOnlySpan<char> rest = whole[(lead + 1)..];
        int innerLength = between == ',' && lead <= 2 && rest.IndexOf(between) == 2 ? 2 : 3;
        foreach (Range range in rest.Split(between))
        {
            bool isLast = range.End.Value == rest.Length;
            if (rest[range].Length != (isLast ? 3 : innerLength) || !IsDigits(rest[range])) return false;
        }

        return true;
    }
}
