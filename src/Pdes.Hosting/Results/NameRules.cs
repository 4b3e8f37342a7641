namespace Pdes.Hosting.Results;

/// <summary>
/// What a model says about a metric or a curve by the name that it gives it. The manual promises these rules, and a
/// saved result has no other field for them.
/// </summary>
static class NameRules
{
    /// <summary>One that is between 0 and 1, and may span many powers of ten.</summary>
    public static bool IsChance(string metric) => metric.EndsWith("probability", StringComparison.Ordinal);

    public static bool IsShare(string metric) => IsChance(metric) || PlaceOf(metric, "service_level") is not null;

    /// <summary>The PLACE of a metric named PLACE.MEASURE; null for any other.</summary>
    public static string? PlaceOf(string metric, string measure) =>
        metric.EndsWith($".{measure}", StringComparison.Ordinal) ? metric[..^(measure.Length + 1)] : null;

    /// <summary>Curves named "WHAT: WHERE" share a chart.</summary>
    public static (string What, string Where) PartsOf(Series curve) =>
        curve.Name.Split(": ", 2) is [var what, var where] ? (what, where) : (curve.Name, "");

    public static bool IsTail(Series curve) => curve.Name.StartsWith("chance", StringComparison.Ordinal);

    public static bool IsOverTime(Series curve) =>
        curve.XLabel is Series.ModelTime or "response time" || curve.Axes.HasFlag(Axes.TimeX);

    public static bool IsOverSteps(Series curve) => curve.XLabel == "step";
}
