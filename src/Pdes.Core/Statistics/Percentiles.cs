namespace Pdes.Statistics;

/// <summary>
/// Woodruff's interval for a quantile: the share of the values beyond it gets a batch-means interval, whose ends are
/// turned back into values.
/// </summary>
static class Percentiles
{
    const double MostShortfall = 1.25;

    /// <summary>Without an interval if the histogram is not known by batch.</summary>
    public static Estimate Of(LogHistogram histogram, double share, int batches, bool areIndependent, bool usesExtremes)
    {
        if (histogram.Quantile(share, usesExtremes) is not { } value) return default;
        if (batches < 2 || histogram.ByBatch is not { } byBatch) return new(value);
        double[] all = byBatch.Below(int.MaxValue, batches);
        if (all.Sum() != histogram.Total) return new(value);

        // Batches are known only at the edges of rows, so the nearest edge stands in for the quantile.
        if (NearestEdge(histogram, share) is not { } edge) return Between(0, 1);
        double[] below = byBatch.Below(edge, batches);

        // The rarer side, as that is the one that may have too few episodes.
        bool isUpper = share > 0.5;
        double[] beyond = new double[batches];
        for (int batch = 0; batch < batches; batch++)
            beyond[batch] = isUpper ? all[batch] - below[batch] : below[batch];
        double atEdge = beyond.Sum() / all.Sum();
        double wanted = isUpper ? 1 - share : share;
        Estimate ofEdge = BatchMeans.Ratio(atEdge, beyond, all, areIndependent);

        double scale = Math.Sqrt(wanted * (1 - wanted) / (atEdge * (1 - atEdge)));
        double less = (atEdge - ofEdge.Low!.Value) * scale, more = (ofEdge.High!.Value - atEdge) * scale;

        // If more lies beyond the estimate than was seen, the true quantile is further out, by the same factor.
        double outer = wanted * wanted / (wanted + more);

        // The other way the factor is 1 / (1 - shortfall), here in a form that stays finite.
        double shortfall = less / wanted;
        double inner = Math.Min(1, wanted * PortableMath.Exp(shortfall + shortfall * shortfall / 2));
        Estimate estimate = isUpper ? Between(1 - inner, 1 - outer) : Between(outer, inner);

        // A quantile moves with the logarithm of the share, so it bears more skewness than a mean.
        Doubt doubt = ofEdge.Doubt == Doubt.Lopsided ? Doubt.None : ofEdge.Doubt;
        return estimate.With(doubt).With(shortfall > MostShortfall ? Doubt.FewEpisodes : Doubt.None);

        Estimate Between(double least, double most)
        {
            double low = Math.Min(value, histogram.Bounds(Math.Max(0, least), usesExtremes).Low);
            double high = Math.Max(value, histogram.Bounds(Math.Min(1, most), usesExtremes).High);
            return new(value, low, high) { IsTrusted = true };
        }
    }

    /// <summary>Its bin; null if all values lie in one row.</summary>
    static int? NearestEdge(LogHistogram histogram, double share)
    {
        int? nearest = null;
        double least = double.PositiveInfinity;
        foreach ((int bin, double below) in histogram.RowEdges())
        {
            double distance = Distance(below, share);
            if (nearest is null || distance < least) (nearest, least) = (bin, distance);
        }

        return nearest;
    }

    /// <summary>The ratio of two shares' odds, or its inverse if that is greater.</summary>
    static double Distance(double share, double other)
    {
        double ratio = share * (1 - other) / (other * (1 - share));
        return Math.Max(ratio, 1 / ratio);
    }
}
