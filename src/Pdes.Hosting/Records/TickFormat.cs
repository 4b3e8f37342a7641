using System.Globalization;
using System.Numerics;

namespace Pdes.Hosting.Records;

/// <summary>Writes ticks in the scenario's unit. Where a tick is a power of ten, that is exact and quick.</summary>
sealed class TickFormat(TimeScale time)
{
    const int MostDecimals = 18;

    // 0 if the tick is no power of ten.
    readonly ulong ticksPerUnit = Enumerable.Range(0, MostDecimals + 1)
        .Where(places => double.Parse($"1e-{places}", CultureInfo.InvariantCulture) == time.Tick)
        .Select(places => (ulong)BigInteger.Pow(10, places))
        .FirstOrDefault();

    /// <summary>Returns the length of the text.</summary>
    [MethodImpl(AggressiveOptimization)]
    public int Write(long ticks, Span<byte> to)
    {
        if (ticksPerUnit == 0 || ticks < 0) return WriteRounded(ticks, to);
        (ulong units, ulong fraction) = Math.DivRem((ulong)ticks, ticksPerUnit);
        int point = Digits.Write(units, to);
        if (fraction == 0) return point;

        // A leading 1 keeps the fraction's zeros, and the point then takes its place.
        int length = point + Digits.Write(ticksPerUnit + fraction, to[point..]);
        to[point] = (byte)'.';
        while (to[length - 1] == '0') length--;
        return length;
    }

    [MethodImpl(NoInlining)]
    int WriteRounded(long ticks, Span<byte> to)
    {
        time.ToTime(ticks).TryFormat(to, out int length, default, CultureInfo.InvariantCulture);
        return length;
    }
}
