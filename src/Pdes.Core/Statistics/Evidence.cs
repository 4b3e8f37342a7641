namespace Pdes.Statistics;

/// <summary>The batches behind an estimate, by which it can be set against that of a paired run.</summary>
/// <param name="Value">As the batches gave it, before a model changed it.</param>
/// <param name="Width">The same for its interval.</param>
sealed record Evidence(double[] Numerators, double[] Denominators, bool AreIndependent, double Value, double Width)
{
    /// <summary>What each batch adds to the error of an estimate that has been made from this one.</summary>
    public double[] ErrorsOf(Estimate estimate)
    {
        bool isChanged = estimate.Value != Value && Width > 0;
        double scale = isChanged ? (estimate.High - estimate.Low).GetValueOrDefault() / Width : 1;
        double whole = Residuals.Sum(Denominators);
        double ratio = Residuals.Sum(Numerators) / whole;
        return [.. Numerators.Zip(Denominators, (above, below) => scale * (above - ratio * below) / whole)];
    }
}

/// <summary>Collects the evidence of one report. An estimate is a plain value, so it holds only a number.</summary>
sealed class EvidenceBook
{
    readonly List<Evidence> all = [];

    public Evidence? this[Estimate estimate] => estimate.EvidenceNumber > 0 ? all[estimate.EvidenceNumber - 1] : null;

    public Estimate Enter(Estimate estimate, double[] numerators, double[] denominators, bool areIndependent)
    {
        if (estimate is not { Value: { } value, Low: { } low, High: { } high }) return estimate;
        all.Add(new(numerators, denominators, areIndependent, value, high - low));
        return estimate with { EvidenceNumber = all.Count };
    }
}
