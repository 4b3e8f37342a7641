namespace Pdes.Hosting.Results;

/// <summary>
/// What a model says about a metric or a curve by the name that it gives it. The manual promises these rules, and a
/// saved result has no other field for them.
/// </summary>
static class NameRules
{
    /// <summary>The measures of a period that are charted together, as staffing and demand.</summary>
    public const string Staffing = "servers", Demand = "offered_load";

    static readonly HashSet<string> Harms =
    [
        "loss", "drops", "wait", "response", "sojourn", "delay", "latency", "renege", "baulk", "fct", "slowdown",
        "give",
    ];

    /// <summary>One that is between 0 and 1, and may span many powers of ten.</summary>
    public static bool IsChance(string metric) => metric.EndsWith("probability", StringComparison.Ordinal);

    public static bool IsShare(string metric) => IsChance(metric) || PlaceOf(metric, "service_level") is not null;

    public static bool IsPercentage(string metric) =>
        IsShare(metric) || metric.EndsWith("utilization", StringComparison.Ordinal);

    /// <summary>The share of jobs or packets that are lost, or that give up.</summary>
    public static bool IsLossOfWork(string metric) =>
        IsChance(metric) && IsGain(metric) == false && !metric.EndsWith("wait_probability", StringComparison.Ordinal);

    public static bool IsBitRate(string metric) => metric == "goodput" || PlaceOf(metric, "goodput") is not null;

    /// <summary>Whether more of it is better; null if its name does not tell.</summary>
    public static bool? IsGain(string metric)
    {
        string measure = metric[(metric.LastIndexOf('.') + 1)..];
        if (measure is "service_level" or "throughput" or "goodput") return true;
        return Array.Exists(measure.Split('_'), Harms.Contains) ? false : null;
    }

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
