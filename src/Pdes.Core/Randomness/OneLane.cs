using static System.BitConverter;

namespace Pdes.Randomness;

/// <summary>The portable path.</summary>
readonly struct OneLane(double value) : ILanes<OneLane>
{
    public readonly double Value = value;

    public static int Count => 1;

    public static implicit operator OneLane(double value) => new(value);
    public static OneLane operator +(OneLane left, OneLane right) => left.Value + right.Value;
    public static OneLane operator -(OneLane left, OneLane right) => left.Value - right.Value;
    public static OneLane operator *(OneLane left, OneLane right) => left.Value * right.Value;
    public static OneLane operator /(OneLane left, OneLane right) => left.Value / right.Value;

    [MethodImpl(AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane left, OneLane right, OneLane addend) =>
        Math.FusedMultiplyAdd(left.Value, right.Value, addend.Value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane Sqrt(OneLane x) => Math.Sqrt(x.Value);
    public static OneLane Round(OneLane x) => Math.Round(x.Value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane Min(OneLane left, OneLane right) => double.MinNative(left.Value, right.Value);

    [MethodImpl(AggressiveInlining)]
    public static OneLane IfLess(OneLane left, OneLane right, OneLane then, OneLane otherwise) =>
        left.Value < right.Value ? then : otherwise;

    [MethodImpl(AggressiveInlining)]
    public static OneLane Uniform(ulong counter) =>
        UInt64BitsToDouble(SplitMix.Mix(counter) >> 12 | DoubleBits.One) - DoubleBits.JustUnderOne;

    [MethodImpl(AggressiveInlining)]
    public static OneLane Mantissa(OneLane x, out OneLane exponent)
    {
        ulong bits = DoubleToUInt64Bits(x.Value) + (DoubleBits.One - DoubleBits.SqrtHalf);
        exponent = (int)(bits >> 52) - 1023;
        return UInt64BitsToDouble((bits & DoubleBits.Fraction) + DoubleBits.SqrtHalf);
    }

    [MethodImpl(AggressiveInlining)]
    public static OneLane PowerOfTwo(OneLane wholeExponent) =>
        UInt64BitsToDouble(DoubleToUInt64Bits(wholeExponent.Value + DoubleBits.ExponentBias) << 52);

    public static OneLane Load(ref double source) => source;

    public static void Store(OneLane x, ref double destination) => destination = x.Value;

    public static void StoreTicks(OneLane x, long offset, ref long destination) => destination = x.Ticks + offset;

    public long Ticks
    {
        [MethodImpl(AggressiveInlining)]
        get => double.ConvertToIntegerNative<long>(Math.Round(Value));
    }
}
