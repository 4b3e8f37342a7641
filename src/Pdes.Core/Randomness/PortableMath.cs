namespace Pdes.Randomness;

/// <summary>
/// Elementary functions good to about 12 digits, far finer than a tick. The platform's own may differ
/// in the last bit between hosts, which would change a run.
/// </summary>
static class PortableMath
{
    const double Ln2 = 0.6931471805599453;

    /// <summary>The natural logarithm, by the series of 2 atanh((m - 1) / (m + 1)).</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Log<T>(T x) where T : struct, ILanes<T>
    {
        T mantissa = T.Mantissa(x, out T exponent);
        T s = (mantissa - 1.0) / (mantissa + 1.0);
        T s2 = s * s;
        T s4 = s2 * s2;

        // Two short chains in place of one long one: an LP waits for this result.
        T even = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(2.0 / 13, s4, 2.0 / 9), s4, 2.0 / 5), s4, 2.0);
        T odd = T.MultiplyAdd(T.MultiplyAdd(2.0 / 11, s4, 2.0 / 7), s4, 2.0 / 3);
        return T.MultiplyAdd(T.MultiplyAdd(odd, s2, even), s, exponent * Ln2);
    }

    /// <summary>e^x, with x held to [-700, 700] so that the result stays finite.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Exp<T>(T x) where T : struct, ILanes<T>
    {
        x = T.IfLess(x, -700.0, -700.0, T.Min(x, 700.0));
        T twos = T.Round(x * (1 / Ln2));
        T rest = T.MultiplyAdd(twos, -Ln2, x);
        T square = rest * rest;
        T even = Polynomial(square, 1, 1.0 / 2, 1.0 / 24, 1.0 / 720, 1.0 / 40320, 1.0 / 3628800);
        T odd = Polynomial(square, 1, 1.0 / 6, 1.0 / 120, 1.0 / 5040, 1.0 / 362880, 1.0 / 39916800);
        return T.MultiplyAdd(odd, rest, even) * T.PowerOfTwo(twos);
    }

    /// <summary>sin x for x in [-pi/2, pi/2].</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Sin<T>(T x) where T : struct, ILanes<T>
    {
        T square = x * x;
        T fourth = square * square;
        T even = Polynomial(fourth, 1, 1.0 / 120, 1.0 / 362880, 1.0 / 6227020800, 1.0 / 355687428096000, 0);
        T odd = Polynomial(fourth, -1.0 / 6, -1.0 / 5040, -1.0 / 39916800, -1.0 / 1307674368000,
            -1.0 / 121645100408832000, 0);
        return T.MultiplyAdd(odd, square, even) * x;
    }

    public static double Log(double x) => Log<OneLane>(x).Value;

    public static double Exp(double x) => Exp<OneLane>(x).Value;

    /// <summary>ln Gamma(x) for x > 0, by Stirling's series after shifting x to where it is accurate.</summary>
    public static double LogGamma(double x)
    {
        double shifted = 1;
        for (; x < 20; x++) shifted *= x;
        double inverseSquare = 1 / (x * x);
        double series = (1.0 / 12 - (1.0 / 360 - inverseSquare / 1260) * inverseSquare) / x;
        return (x - 0.5) * Log(x) - x + 0.5 * Log(Math.Tau) + series - Log(shifted);
    }

    /// <summary>By Estrin's scheme, whose steps mostly need not wait for one another.</summary>
    [MethodImpl(AggressiveInlining)]
    static T Polynomial<T>(T x, double c0, double c1, double c2, double c3, double c4, double c5)
        where T : struct, ILanes<T>
    {
        T square = x * x;
        T upper = T.MultiplyAdd(T.MultiplyAdd(c5, x, c4), square, T.MultiplyAdd(c3, x, c2));
        return T.MultiplyAdd(upper, square, T.MultiplyAdd(c1, x, c0));
    }
}
