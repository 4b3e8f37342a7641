namespace Pdes.Randomness;

/// <summary>
/// One or more doubles, with only the operations that IEEE 754 rounds exactly. A sampler written
/// against this gives the same bits at every vector width and on every host.
/// </summary>
interface ILanes<T> where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);
    static abstract T operator +(T left, T right);
    static abstract T operator -(T left, T right);
    static abstract T operator *(T left, T right);
    static abstract T operator /(T left, T right);

    static abstract T MultiplyAdd(T left, T right, T addend);
    static abstract T Sqrt(T x);
    static abstract T Round(T x);
    static abstract T Min(T left, T right);
    static abstract T IfLess(T left, T right, T then, T otherwise);

    /// <summary>Consecutive draws in (0, 1), the first from <paramref name="counter"/>.</summary>
    static abstract T Uniform(ulong counter);

    /// <summary>Splits a positive x into mantissa * 2^exponent, with the mantissa in [sqrt(1/2), sqrt(2)).</summary>
    static abstract T Mantissa(T x, out T exponent);

    static abstract T PowerOfTwo(T wholeExponent);

    static abstract T Load(ref double source);

    static abstract void Store(T x, ref double destination);

    /// <summary>Stores each lane, rounded half to even, plus <paramref name="offset"/>.</summary>
    static abstract void StoreTicks(T x, long offset, ref long destination);
}

/// <summary>Bit patterns of doubles that the implementations of <see cref="ILanes{T}"/> share.</summary>
static class DoubleBits
{
    public const ulong One = 0x3ff0000000000000;
    public const ulong SqrtHalf = 0x3fe6a09e667f3bcd;
    public const ulong Fraction = 0x000fffffffffffff;
    public const ulong TwoTo52 = 0x4330000000000000;

    /// <summary>2^52 + 1023: adding it leaves a whole number's biased exponent in the low bits.</summary>
    public const double ExponentBias = 4503599627371519.0;

    /// <summary>1 - 2^-53: subtracting it from [1, 2) gives cell midpoints, so never 0 or 1.</summary>
    public const double JustUnderOne = 0.99999999999999988898;
}
