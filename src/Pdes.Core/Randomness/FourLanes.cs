using System.Runtime.Intrinsics;

namespace Pdes.Randomness;

/// <summary>The AVX2 path.</summary>
readonly struct FourLanes(Vector256<double> value) : ILanes<FourLanes>
{
    readonly Vector256<double> value = value;

    public static int Count => 4;

    public static implicit operator FourLanes(double value) => new(Vector256.Create(value));
    public static FourLanes operator +(FourLanes left, FourLanes right) => new(left.value + right.value);
    public static FourLanes operator -(FourLanes left, FourLanes right) => new(left.value - right.value);
    public static FourLanes operator *(FourLanes left, FourLanes right) => new(left.value * right.value);
    public static FourLanes operator /(FourLanes left, FourLanes right) => new(left.value / right.value);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes MultiplyAdd(FourLanes left, FourLanes right, FourLanes addend) =>
        new(Vector256.FusedMultiplyAdd(left.value, right.value, addend.value));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes Sqrt(FourLanes x) => new(Vector256.Sqrt(x.value));
    public static FourLanes Round(FourLanes x) => new(Vector256.Round(x.value));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes Min(FourLanes left, FourLanes right) => new(Vector256.MinNative(left.value, right.value));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes IfLess(FourLanes left, FourLanes right, FourLanes then, FourLanes otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(left.value, right.value), then.value, otherwise.value));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes Uniform(ulong counter)
    {
        var z = Vector256.Create(counter) + Vector256<ulong>.Indices * Vector256.Create(SplitMix.Gamma);
        z = (z ^ (z >>> 30)) * Vector256.Create(SplitMix.FirstMultiplier);
        z = (z ^ (z >>> 27)) * Vector256.Create(SplitMix.SecondMultiplier);
        z = (z ^ (z >>> 31)) >>> 12 | Vector256.Create(DoubleBits.One);
        return new(z.AsDouble() - Vector256.Create(DoubleBits.JustUnderOne));
    }

    [MethodImpl(AggressiveInlining)]
    public static FourLanes Mantissa(FourLanes x, out FourLanes exponent)
    {
        var bits = x.value.AsUInt64() + Vector256.Create(DoubleBits.One - DoubleBits.SqrtHalf);
        var biased = (bits >>> 52 | Vector256.Create(DoubleBits.TwoTo52)).AsDouble();
        exponent = new(biased - Vector256.Create(DoubleBits.ExponentBias));
        return new(((bits & Vector256.Create(DoubleBits.Fraction)) + Vector256.Create(DoubleBits.SqrtHalf)).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static FourLanes PowerOfTwo(FourLanes wholeExponent) =>
        new(((wholeExponent.value + Vector256.Create(DoubleBits.ExponentBias)).AsUInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static FourLanes Load(ref double source) => new(Vector256.LoadUnsafe(ref source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(FourLanes x, ref double destination) => x.value.StoreUnsafe(ref destination);

    [MethodImpl(AggressiveInlining)]
    public static void StoreTicks(FourLanes x, long offset, ref long destination)
    {
        // AVX2 cannot convert to 64-bit integers. Adding 1.5 * 2^52 rounds each 32-bit half into the low bits.
        var magic = Vector256.Create(6755399441055744.0);
        var high = x.value * Vector256.Create(1.0 / (1L << 32)) + magic;
        var low = x.value - (high - magic) * Vector256.Create((double)(1L << 32)) + magic;
        var ticks = (high.AsInt64() << 32) + low.AsInt64() - magic.AsInt64();
        (ticks + Vector256.Create(offset)).StoreUnsafe(ref destination);
    }
}
