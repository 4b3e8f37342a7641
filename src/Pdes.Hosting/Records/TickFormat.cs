using System.Buffers.Text;
using System.Globalization;

namespace Pdes.Hosting.Records;

/// <summary>Writes ticks in the scenario's unit. Where a tick is a power of ten, that is exact and quick.</summary>
sealed class TickFormat(TimeScale time)
{
    const int MostDecimals = 18, NoPowerOfTen = -1;

    readonly int decimals = Enumerable.Range(0, MostDecimals + 1).FirstOrDefault(
        places => double.Parse($"1e-{places}", CultureInfo.InvariantCulture) == time.Tick, NoPowerOfTen);

    /// <summary>Returns the length of the text.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Write(long ticks, Span<byte> to)
    {
        int length;
        if (decimals == NoPowerOfTen || ticks < 0)
        {
            time.ToTime(ticks).TryFormat(to, out length, default, CultureInfo.InvariantCulture);
            return length;
        }

        Utf8Formatter.TryFormat(ticks, to, out length);
        if (length <= decimals) length = Pad(to, length);
        int point = length - decimals;
        while (length > point && to[length - 1] == '0') length--;
        if (length == point) return length;
        to[point..length].CopyTo(to[(point + 1)..]);
        to[point] = (byte)'.';
        return length + 1;
    }

    /// <summary>Puts zeros in front, until there is a digit before the decimals.</summary>
    int Pad(Span<byte> digits, int length)
    {
        int zeros = decimals + 1 - length;
        digits[..length].CopyTo(digits[zeros..]);
        digits[..zeros].Fill((byte)'0');
        return decimals + 1;
    }
}
