using System.Text.Json.Serialization;

namespace Pdes.Hosting.Studies.Contrast;

/// <param name="Designs">What the user called the two.</param>
/// <param name="Metric">The one that the verdict goes by.</param>
/// <param name="Differences">The second design less the first, by metric.</param>
/// <param name="Results">Of both designs, or none if the runs were stopped.</param>
sealed record ContrastResult(
    Status Status, string[] Designs, string? Metric, OrderedDictionary<string, DifferenceResult> Differences,
    PeriodDifference[] Periods, string[] Notes, Result[] Results) : Saved
{
    /// <summary>In words. It is made again from the figures when the file is read.</summary>
    public string Verdict => new ContrastReport(this).Verdict();
}

sealed record DifferenceResult(double? Value, double? Low, double? High, bool Trusted)
{
    [JsonIgnore]
    public Estimate Estimate => new(Value, Low, High);

    /// <summary>Whether the runs show that the designs differ.</summary>
    [JsonIgnore]
    public bool IsShown => Trusted && (Low > 0 || High < 0);

    /// <param name="areSame">Whether the designs are one and the same, so that 0 is exact.</param>
    public static DifferenceResult Of(Metric first, Metric second, bool shareTimes, bool areSame)
    {
        if (areSame && first.Estimate.Value is not null) return new(0, 0, 0, Trusted: true);
        Estimate difference = Difference.Of(first, second, shareTimes);
        return new(difference.Value, difference.Low, difference.High, difference is { IsTrusted: true, Low: not null });
    }
}

sealed record PeriodDifference(string Place, double From, double To, string Measure, DifferenceResult Difference);
