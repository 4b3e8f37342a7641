namespace Pdes.Statistics;

/// <summary>The second of two estimates less the first, with its 95% interval.</summary>
static class Difference
{
    const double Rounding = 1e-9;

    /// <param name="shareTimes">Whether the runs' spans of time are cut into batches at the same edges.</param>
    public static Estimate Of(Metric first, Metric second, bool shareTimes)
    {
        Estimate one = Bounded(first.Estimate, by: second.Estimate);
        Estimate other = Bounded(second.Estimate, by: first.Estimate);
        if (other.Value - one.Value is not { } value) return default;
        Estimate difference = (first.Evidence, second.Evidence) is ({ } ofOne, { } ofOther)
            && AreAligned(ofOne, ofOther, shareTimes)
                ? OfPairs(value, ofOne.ErrorsOf(one), ofOther.ErrorsOf(other), ofOne, ofOther)
                : new(value, other.Low - one.High, other.High - one.Low) { IsTrusted = true };
        bool isHalfKnown = difference.Low is null && (one.Low ?? other.Low) is not null;
        return difference.With(one.Doubt).With(other.Doubt).With(isHalfKnown ? Doubt.FewEpisodes : Doubt.None);
    }

    /// <summary>
    /// A run that saw nothing has missed a few episodes at most. The reach of one that saw plenty is worth more.
    /// </summary>
    static Estimate Bounded(Estimate estimate, Estimate by) =>
        estimate is { Value: 0, High: null } && by is { IsTrusted: true, Low: > 0 }
            ? new(0, 0, by.Value - by.Low) { IsTrusted = true }
            : estimate;

    static bool AreAligned(Evidence one, Evidence other, bool shareTimes) =>
        one.Numerators.Length == other.Numerators.Length
        && one.AreIndependent == other.AreIndependent
        && (one.AreIndependent || shareTimes);

    static Estimate OfPairs(double value, double[] first, double[] second, Evidence one, Evidence other)
    {
        double[] errors = [.. second.Zip(first, (later, earlier) => later - earlier)];

        // A design that matters only now and then leaves the other batches just as they were.
        double[] changes = new double[errors.Length];
        for (int batch = 0; batch < changes.Length; batch++)
        {
            double before = one.Numerators[batch] * other.Denominators[batch];
            double after = other.Numerators[batch] * one.Denominators[batch];
            changes[batch] = Math.Abs(after - before) > Rounding * Math.Abs(before) ? 1 : 0;
        }

        Estimate estimate = BatchMeans.OfErrors(value, errors, one.AreIndependent);
        return estimate.With(BatchMeans.IsRare(changes) ? Doubt.FewEpisodes : Doubt.None);
    }
}
