namespace Pdes.Engines.Segments;

/// <summary>
/// Measures whether segments are long against the model's memory, from their heads: their first parts, of several
/// lengths. As far as a head is unlike the whole, every segment's start is in the answer. A small bias widens the
/// interval, and a large one is a doubt.
/// </summary>
static class SegmentBias
{
    // In standard errors: of the head's difference for the first two, and of the metric for the third.
    const double Suspicious = 1.5, Certain = 3, LargeBias = 1.25;
    const double ErrorsInHalfWidth = 2;

    // A head holds only a part of the bias.
    const double Allowance = 2;

    /// <summary>Each head is one of so many parts of a segment, and at least its first batch.</summary>
    public static ReadOnlySpan<int> HeadParts => [64, 16, 6, 2];

    /// <summary>The report's estimates, with their bias allowed for.</summary>
    public static Estimate[] Apply(Report whole, IReadOnlyList<Ledger> heads)
    {
        Report[] reports = [.. heads.Select(head => Report.Bare(whole.Model, head, 0))];
        Estimate[] estimates = [.. whole.Measures.Select(metric => metric.Estimate)];
        IReadOnlyList<Metric>[] early = Array.ConvertAll(reports, report => report.Measures);
        if (!Array.TrueForAll(early, measures => measures.Count == estimates.Length)) return estimates;
        for (int metric = 0; metric < estimates.Length; metric++)
        {
            estimates[metric] = Allow(estimates[metric], reports.Zip(early, (head, measures) =>
                (measures[metric].Estimate, head.Elapsed.Total / whole.Elapsed.Total)));
        }

        // Heads have no histograms, so percentiles share the fate of the means.
        if (!Array.Exists(estimates, estimate => estimate.Doubt == Doubt.ShortSegments)) return estimates;
        return [.. estimates.Select((estimate, metric) =>
            estimate.High > estimate.Low && early[^1][metric].Estimate.Value is null
                ? estimate.With(Doubt.ShortSegments)
                : estimate)];
    }

    static Estimate Allow(Estimate whole, IEnumerable<(Estimate Estimate, double Share)> heads)
    {
        if (whole is not { Value: { } value, Low: { } low, High: { } high }) return whole;
        double nearer = low == 0 ? high - value : Math.Min(value - low, high - value);
        double error = Math.Max(nearer / ErrorsInHalfWidth, 1e-9 * Math.Abs(value));
        double tooLow = 0, tooHigh = 0;
        bool isShortest = true, isLarge = false;
        foreach ((Estimate head, double share) in heads)
        {
            if (head.Value is not { } early || share is not (> 0 and < 1)) continue;
            double difference = Math.Abs(value - early), bias = difference * share / (1 - share);

            // No head varies more than its share of independent parts would.
            double noise = error * Math.Sqrt((1 - share) / share);
            if ((early < value ? head.High - early : early - head.Low) is { } reach)
                noise = Math.Min(noise, Math.Max(error, reach / ErrorsInHalfWidth));

            bool counts = isShortest || difference > Suspicious * noise;
            if (counts && early < value) tooLow = Math.Max(tooLow, bias);
            if (counts && early > value) tooHigh = Math.Max(tooHigh, bias);
            isLarge |= difference > Certain * noise && bias > LargeBias * error;
            isShortest = false;
        }

        return whole.Widened(Allowance * tooHigh, Allowance * tooLow).With(isLarge ? Doubt.ShortSegments : Doubt.None);
    }
}
