using MathNet.Numerics.Distributions;

namespace Pdes.Statistics;

/// <summary>
/// 95% intervals for a ratio of two sums, from their shares in batches, and the reasons to doubt one. The bounds here
/// were set by the coverage study.
/// </summary>
static class BatchMeans
{
    const int FewestEpisodes = 10, FewestToJudge = 8, FewestAfterMerging = 8, FewestToShowSign = 6;
    const double MostSkewness = 4.5, StartsShare = 0.6, ErrorsToShowSign = 2;

    // Correlations of neighbouring batches. Chance alone gives up to about 0.45, so that much is a doubt only in an
    // estimate that is rough as well.
    const double HarmlessCorrelation = 0.2, MostCorrelationIfRough = 0.4, MostCorrelation = 0.65, RoughError = 0.05;

    // The spread of a queue's mean grows about as this power of the mean, and that of separate runs about as the mean.
    const double SpreadPower = 2.25, ClearSkewness = 0.3, MostStretch = 3;

    static readonly double[] Quantiles = new double[Ledger.MaxBatches];

    /// <param name="areIndependent">Whether the batches are separate runs, and not spans of one.</param>
    public static Estimate Ratio(
        double value, ReadOnlySpan<double> numerators, ReadOnlySpan<double> denominators, bool areIndependent)
    {
        // With nothing seen there is no spread to measure, and "0 +/- 0" would be a false claim.
        if (numerators.Length < 2 || !numerators.ContainsAnyExcept(0.0)) return new(value);

        Residuals residuals = Residuals.OfRatio(numerators, denominators);
        Spread spread = areIndependent ? Spread.Of(residuals) : SpreadOverTime(residuals);
        bool isSize = value > 0 && Least(numerators) >= 0;
        double relativeError = isSize ? spread.Error / value : 0;
        (double below, double above) = Reach(spread, relativeError, areIndependent);

        // What is left of a constant is rounding.
        bool canJudge = residuals.Count >= FewestToJudge && spread.Error > 1e-9 * Math.Abs(value);
        Doubt doubt = Doubt.None;
        if (IsRare(numerators)) doubt = Doubt.FewEpisodes;
        else if (canJudge) doubt = DoubtOf(residuals, relativeError, areIndependent);
        if (doubt is Doubt.LongMemory && isSize && Trend.RisesToTheEnd(numerators, denominators)) doubt = Doubt.Growth;

        // A few batches may all be positive by chance, though the quantity has a sign.
        var estimate = new Estimate(value, value - below, value + above)
        {
            IsTrusted = true,
            HasNoNegativeBatch = isSize,
        };
        return (residuals.Count >= FewestToShowSign ? estimate.AsSize() : estimate).With(doubt);
    }

    /// <summary>For a quantity with a sign, given what each batch adds to its error.</summary>
    public static Estimate OfErrors(double value, double[] errors, bool areIndependent)
    {
        // A clear gain is as likely to be understated as a size is, so a negative one is mirrored.
        int sign = value < 0 ? -1 : 1;
        var residuals = new Residuals(Array.ConvertAll(errors, error => sign * error));
        Spread spread = areIndependent ? Spread.Of(residuals) : SpreadOverTime(residuals);
        double size = Math.Abs(value);
        double relativeError = size > ErrorsToShowSign * spread.Error ? spread.Error / size : 0;
        (double inward, double outward) = Reach(spread, relativeError, areIndependent);
        (double below, double above) = sign > 0 ? (inward, outward) : (outward, inward);
        bool canJudge = residuals.Count >= FewestToJudge && spread.Error > 1e-9 * size;
        Doubt doubt = canJudge ? DoubtOf(residuals, relativeError, areIndependent) : Doubt.None;
        return new Estimate(value, value - below, value + above) { IsTrusted = true }.With(doubt);
    }

    public static bool IsRare(ReadOnlySpan<double> shares) =>
        shares.Length - shares.Count(0.0) < Math.Min(shares.Length, FewestEpisodes);

    static Doubt DoubtOf(Residuals residuals, double relativeError, bool areIndependent)
    {
        bool isLopsided = Math.Abs(residuals.Skewness) > MostSkewness;
        if (areIndependent) return isLopsided ? Doubt.Lopsided : Doubt.None;

        double mostCorrelation = relativeError > RoughError ? MostCorrelationIfRough : MostCorrelation;
        bool isCorrelated = residuals.Correlation > mostCorrelation;
        if (!isLopsided && !isCorrelated) return Doubt.None;
        if (residuals.ShareOfStart > StartsShare) return Doubt.Start;
        return isCorrelated ? Doubt.LongMemory : Doubt.Lopsided;
    }

    /// <summary>Merges batches until they seem independent, and allows for the correlation that is left.</summary>
    static Spread SpreadOverTime(Residuals residuals)
    {
        Residuals merged = residuals;
        while (merged.Count >= 2 * FewestAfterMerging && merged.Correlation > HarmlessCorrelation)
            merged = merged.Merged();

        // Few batches may understate both the error and the skewness by chance, so the many set a least value for each.
        double leastError = residuals.StandardError * Math.Sqrt(1 + 2 * Math.Max(0, residuals.Correlation));
        double error = Math.Max(merged.StandardError, leastError);
        if (merged != residuals) error *= Math.Sqrt(1 + Math.Max(0, merged.Correlation));
        double fromMany = residuals.Skewness * Math.Sqrt((double)merged.Count / residuals.Count);
        double skewness = fromMany > 0 ? Math.Max(fromMany, merged.Skewness) : Math.Min(fromMany, merged.Skewness);
        return new(merged.Count, error, skewness);
    }

    /// <summary>How far the interval reaches from the value.</summary>
    static (double Below, double Above) Reach(Spread spread, double relativeError, bool areIndependent)
    {
        double t = StudentQuantile(spread.Batches - 1);
        double lean = spread.Batches < FewestToJudge ? 0 : spread.Skewness / (6 * Math.Sqrt(spread.Batches));

        // A run that has missed the long excursions has both too low a mean and too low a spread.
        double power = (areIndependent ? 1 : SpreadPower) * Math.Clamp(spread.Skewness / ClearSkewness, 0, 1);
        double stretched = t / Math.Max(1 / MostStretch, 1 - power * t * relativeError);

        // Over time, the skewness may come from the start, which errs to the other side.
        double below = areIndependent ? Unskewed(t, lean) : Math.Max(t, Unskewed(t, lean));
        return (spread.Error * below, spread.Error * Math.Max(stretched, -Unskewed(-t, lean)));
    }

    static double Least(ReadOnlySpan<double> values)
    {
        double least = values[0];
        foreach (double value in values) least = Math.Min(least, value);
        return least;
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

    public static double StudentQuantile(int freedom)
    {
        if (Quantiles[freedom] > 0) return Quantiles[freedom];

        // Rounded, because the library's last digits follow the platform's own logarithm.
        Quantiles[freedom] = Math.Round(StudentT.InvCDF(0, 1, freedom, 0.975), 5);
        return Quantiles[freedom];
    }

    readonly record struct Spread(int Batches, double Error, double Skewness)
    {
        public static Spread Of(Residuals residuals) =>
            new(residuals.Count, residuals.StandardError, residuals.Skewness);
    }
}
