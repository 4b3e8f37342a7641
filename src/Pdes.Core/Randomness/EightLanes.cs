using System.Runtime.Intrinsics;

namespace Pdes.Randomness;

/// <summary>The AVX-512 path.</summary>
readonly struct EightLanes(Vector512<double> value) : ILanes<EightLanes>
{
    readonly Vector512<double> value = value;

    public static int Count => 8;

    public static implicit operator EightLanes(double value) => new(Vector512.Create(value));
    public static EightLanes operator +(EightLanes left, EightLanes right) => new(left.value + right.value);
    public static EightLanes operator -(EightLanes left, EightLanes right) => new(left.value - right.value);
    public static EightLanes operator *(EightLanes left, EightLanes right) => new(left.value * right.value);
    public static EightLanes operator /(EightLanes left, EightLanes right) => new(left.value / right.value);

    [MethodImpl(AggressiveInlining)]
    public static EightLanes MultiplyAdd(EightLanes left, EightLanes right, EightLanes addend) =>
        new(Vector512.FusedMultiplyAdd(left.value, right.value, addend.value));

    [MethodImpl(AggressiveInlining)]
    public static EightLanes Sqrt(EightLanes x) => new(Vector512.Sqrt(x.value));
    public static EightLanes Round(EightLanes x) => new(Vector512.Round(x.value));

    [MethodImpl(AggressiveInlining)]
    public static EightLanes Min(EightLanes left, EightLanes right) =>
        new(Vector512.MinNative(left.value, right.value));

    [MethodImpl(AggressiveInlining)]
    public static EightLanes IfLess(EightLanes left, EightLanes right, EightLanes then, EightLanes otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(left.value, right.value), then.value, otherwise.value));

    [MethodImpl(AggressiveInlining)]
    public static EightLanes Uniform(ulong counter)
    {
        var z = Vector512.Create(counter) + Vector512<ulong>.Indices * Vector512.Create(SplitMix.Gamma);
        z = (z ^ (z >>> 30)) * Vector512.Create(SplitMix.FirstMultiplier);
        z = (z ^ (z >>> 27)) * Vector512.Create(SplitMix.SecondMultiplier);
        z = (z >>> 12 ^ z >>> 43) | Vector512.Create(DoubleBits.One);
        return new(z.AsDouble() - Vector512.Create(DoubleBits.JustUnderOne));
    }

    [MethodImpl(AggressiveInlining)]
    public static EightLanes Mantissa(EightLanes x, out EightLanes exponent)
    {
        var bits = x.value.AsUInt64() + Vector512.Create(DoubleBits.One - DoubleBits.SqrtHalf);
        var biased = (bits >>> 52 | Vector512.Create(DoubleBits.TwoTo52)).AsDouble();
        exponent = new(biased - Vector512.Create(DoubleBits.ExponentBias));
        return new(((bits & Vector512.Create(DoubleBits.Fraction)) + Vector512.Create(DoubleBits.SqrtHalf)).AsDouble());
    }

    [MethodImpl(AggressiveInlining)]
    public static EightLanes PowerOfTwo(EightLanes wholeExponent) =>
        new(((wholeExponent.value + Vector512.Create(DoubleBits.ExponentBias)).AsUInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public static EightLanes Load(ref double source) => new(Vector512.LoadUnsafe(ref source));

    [MethodImpl(AggressiveInlining)]
    public static void Store(EightLanes x, ref double destination) => x.value.StoreUnsafe(ref destination);

    [MethodImpl(AggressiveInlining)]
    public static void StoreTicks(EightLanes x, long offset, ref long destination)
    {
        var ticks = Vector512.ConvertToInt64Native(Vector512.Round(x.value));
        (ticks + Vector512.Create(offset)).StoreUnsafe(ref destination);
    }
}
