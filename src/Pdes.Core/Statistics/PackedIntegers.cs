using System.Runtime.Intrinsics.X86;

namespace Pdes.Statistics;

/// <summary>
/// An array of sums, each in as many bytes as the largest needs. A model with very many tallies has mostly small ones.
/// </summary>
struct PackedIntegers
{
    public const int Widest = 16;

    // Little-endian and signed. Null while the array is empty.
    byte[]? bytes;
    int width;

    /// <param name="width">The bytes of each at first: 1, 2, 4, 8 or 16.</param>
    public PackedIntegers(int length, int width)
    {
        bytes = new byte[length * width];
        this.width = width;
    }

    public readonly bool IsEmpty => bytes is null;

    public readonly int Length => bytes is null ? 0 : bytes.Length / width;

    public readonly ReadOnlySpan<byte> Bytes => bytes;

    public readonly Int128 this[int index]
    {
        [MethodImpl(AggressiveInlining)]
        get => width switch
        {
            1 => At<sbyte>(index),
            2 => At<short>(index),
            4 => At<int>(index),
            8 => At<long>(index),
            _ => At<Int128>(index),
        };
    }

    /// <summary>From what <see cref="Bytes"/> gave.</summary>
    public static PackedIntegers Of(byte[] bytes, int length) => new() { bytes = bytes, width = bytes.Length / length };

    [MethodImpl(AggressiveInlining)]
    public void Add(int index, Int128 amount)
    {
        if (width == Widest) Unsafe.As<byte, Int128>(ref bytes![index * Widest]) += amount;
        else AddToNarrow(index, amount);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly unsafe void Prefetch(int index)
    {
        if (!Sse.IsSupported || bytes is null) return;
        byte* first = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(bytes));

        // The array's length lies before it.
        Sse.Prefetch0(first - sizeof(long));
        Sse.Prefetch0(first + index * width);
    }

    /// <summary>Adds 1 to a count of 8 bytes, which it cannot outgrow. Width and index must be right.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void IncrementUnchecked(int index)
    {
        ref long first = ref Unsafe.As<byte, long>(ref MemoryMarshal.GetArrayDataReference(bytes!));
        Unsafe.Add(ref first, (uint)index)++;
    }

    /// <summary>Sums them in groups of 2 to the power of <paramref name="bits"/>, from the front.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Merge(int bits)
    {
        int length = Length;
        int groupSize = 1 << Math.Min(bits, 30);
        int merged = 0;
        for (int first = 0; first < length; first += groupSize)
        {
            Int128 sum = 0;
            for (int index = Math.Min(first + groupSize, length) - 1; index >= first; index--) sum += this[index];
            while (!TrySet(merged, sum)) Widen();
            merged++;
        }

        ClearFrom(merged);
    }

    public readonly Int128 Sum()
    {
        Int128 sum = 0;
        for (int index = Length - 1; index >= 0; index--) sum += this[index];
        return sum;
    }

    public readonly void ClearFrom(int index)
    {
        if (bytes is not null) bytes.AsSpan(index * width).Clear();
    }

    /// <summary>A longer array, with these from <paramref name="start"/> on.</summary>
    public readonly PackedIntegers Within(int length, int start)
    {
        var longer = new PackedIntegers(length, width);
        Bytes.CopyTo(longer.bytes.AsSpan(start * width));
        return longer;
    }

    [MethodImpl(AggressiveInlining)]
    readonly ref T At<T>(int index) where T : unmanaged => ref MemoryMarshal.Cast<byte, T>(bytes.AsSpan())[index];

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void AddToNarrow(int index, Int128 amount)
    {
        Int128 sum = this[index] + amount;
        while (!TrySet(index, sum)) Widen();
    }

    [MethodImpl(AggressiveInlining)]
    readonly bool TrySet(int index, Int128 value)
    {
        switch (width)
        {
            case 1 when value == (sbyte)value: At<sbyte>(index) = (sbyte)value; return true;
            case 2 when value == (short)value: At<short>(index) = (short)value; return true;
            case 4 when value == (int)value: At<int>(index) = (int)value; return true;
            case 8 when value == (long)value: At<long>(index) = (long)value; return true;
            case Widest: At<Int128>(index) = value; return true;
            default: return false;
        }
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Widen()
    {
        var wider = new PackedIntegers(Length, 2 * width);
        for (int index = Length - 1; index >= 0; index--) wider.TrySet(index, this[index]);
        this = wider;
    }
}
