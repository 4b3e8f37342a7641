using System.Buffers.Binary;
using System.Numerics;

namespace Pdes.Hosting.Records;

/// <summary>Writes whole numbers eight digits at a time.</summary>
static class Digits
{
    const uint Group = 100_000_000;
    const ulong Zeros = 0x3030303030303030;

    /// <summary>Returns the length of the text. It may overwrite up to seven bytes behind that.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Write(ulong number, Span<byte> to)
    {
        if (number >= Group) return WriteLong(number, to);
        ulong digits = EightOf((uint)number);
        int leadingZeros = BitOperations.TrailingZeroCount(digits | (1UL << 56)) / 8;
        BinaryPrimitives.WriteUInt64LittleEndian(to, (digits | Zeros) >> (8 * leadingZeros));
        return 8 - leadingZeros;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static int WriteLong(ulong number, Span<byte> to)
    {
        (ulong high, ulong low) = Math.DivRem(number, Group);
        int length = Write(high, to);
        BinaryPrimitives.WriteUInt64LittleEndian(to[length..], EightOf((uint)low) | Zeros);
        return length + 8;
    }

    /// <summary>One digit a byte, the first in the lowest. Each step halves all groups with one product.</summary>
    [MethodImpl(AggressiveInlining)]
    static ulong EightOf(uint number)
    {
        ulong fours = (number / 10_000) | ((ulong)(number % 10_000) << 32);
        ulong hundreds = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        ulong twos = hundreds | ((fours - hundreds * 100) << 16);
        ulong tens = ((twos * 103) >> 10) & 0x000F000F000F000F;
        return tens | ((twos - tens * 10) << 8);
    }
}
