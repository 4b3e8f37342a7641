namespace Pdes.Statistics;

/// <summary>Tells the steady rise of an overloaded queue from a slow wandering, or from a fading start.</summary>
static class Trend
{
    const int Parts = 8;

    /// <summary>Whether the ratio is higher in each eighth of the batches, and its rise does not die away.</summary>
    public static bool RisesToTheEnd(ReadOnlySpan<double> numerators, ReadOnlySpan<double> denominators)
    {
        Span<double> ratios = stackalloc double[Parts];
        for (int part = 0; part < Parts; part++)
        {
            Range batches = (part * numerators.Length / Parts)..((part + 1) * numerators.Length / Parts);
            ratios[part] = Residuals.Sum(numerators[batches]) / Residuals.Sum(denominators[batches]);
            if (part > 0 && !(ratios[part] > ratios[part - 1])) return false;
        }

        double earlyRise = ratios[Parts / 2 - 1] - ratios[0];
        double lateRise = ratios[^1] - ratios[Parts / 2];
        return lateRise > earlyRise / 2;
    }
}
