using MathNet.Numerics.Distributions;
using Pdes.Randomness;

namespace Pdes.Statistics;

/// <summary>95% intervals for a ratio of two sums, from their shares in nearly independent batches.</summary>
static class BatchMeans
{
    const int FewestForSkewness = 8, FewestTrusted = 10;

    static readonly double[] Quantiles = new double[Ledger.MaxBatches];

    public static Estimate Ratio(double value, ReadOnlySpan<double> numerators, ReadOnlySpan<double> denominators)
    {
        int count = numerators.Length;
        if (count < 2) return new(value);

        // With nothing seen there is no spread to measure, and "0 +/- 0" would be a false claim.
        if (!numerators.ContainsAnyExcept(0.0)) return new(value);

        double denominator = Sum(denominators), ratio = Sum(numerators) / denominator;
        double squares = 0, cubes = 0;
        for (int i = 0; i < count; i++)
        {
            double residual = numerators[i] - ratio * denominators[i];
            squares += residual * residual;
            cubes += residual * residual * residual;
        }

        bool isTrusted = count - numerators.Count(0.0) >= Math.Min(count, FewestTrusted);
        if (squares == 0) return new(value, value, value) { IsTrusted = isTrusted };
        double deviation = Math.Sqrt(squares / (count - 1));
        double error = deviation * Math.Sqrt(count) / Math.Abs(denominator);
        double skewness = count < FewestForSkewness ? 0 : count * cubes / ((count - 1.0) * (count - 2.0)) / (deviation * deviation * deviation);
        double lean = skewness / (6 * Math.Sqrt(count)), t = StudentQuantile(count - 1);
        return new(value, value - error * Unskewed(t, lean), value - error * Unskewed(-t, lean)) { IsTrusted = isTrusted };
    }

    /// <summary>
    /// Hall's cubic transformation of the t quantile (Hall 1992; Willink 2005). Rare losses make the
    /// batches lopsided, and a symmetric interval would then fall short of the true value too often.
    /// </summary>
    static double Unskewed(double t, double lean)
    {
        // (cbrt(1 + 6 lean (t - lean)) - 1) / (2 lean), in a form that stays accurate as lean nears 0.
        double root = CubeRoot(1 + 6 * lean * (t - lean));
        return 3 * (t - lean) / (root * root + root + 1);
    }

    static double CubeRoot(double x) =>
        x == 0 ? 0 : Math.CopySign(PortableMath.Exp(PortableMath.Log(Math.Abs(x)) / 3), x);

    // Rounded, because the library's last digits follow the platform's own logarithm.
    static double StudentQuantile(int freedom) => Quantiles[freedom] > 0 ? Quantiles[freedom] : Quantiles[freedom] = Math.Round(StudentT.InvCDF(0, 1, freedom, 0.975), 5);

    static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values) sum += value;
        return sum;
    }
}
