using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>The parts of results that all reports show alike.</summary>
static class Shown
{
    const int MostInputs = 50;

    public static TimeFormat Times(this Result result) => new(result.FinestUnit);

    /// <summary>That of the goal which fares worst.</summary>
    public static string VerdictText(this Result result) => Names.Snake(result.Goals.Max(goal => goal.Verdict));

    /// <summary>Where a chart of a metric has its goal lines.</summary>
    public static double[] BoundsOn(string metric, IEnumerable<GoalResult> goals, Scale scale) =>
        [.. goals.Where(goal => goal.Metric == metric).Select(goal => goal.Bound / scale.Size)];

    /// <summary>One unit for a metric's values in several results.</summary>
    public static Scale ScaleOf(this TimeFormat times, params IEnumerable<Metric> metrics) =>
        metrics.Any(metric => metric.IsTime)
            ? times.ScaleFor(metrics.Select(metric => metric.Estimate.Value))
            : Scale.Plain;

    /// <summary>The same, but shares that are seldom small are in percent, and bit rates have a unit.</summary>
    public static Scale ScaleForChart(this TimeFormat times, IEnumerable<Metric> metrics, string name)
    {
        if (NameRules.IsPercentage(name) && !NameRules.IsChance(name)) return Scale.Percent;
        return NameRules.IsBitRate(name)
            ? Scale.OfBitRate(metrics.Max(metric => metric.Estimate.Value) ?? 0)
            : times.ScaleOf(metrics);
    }

    public static string ValueText(this Metric metric, TimeFormat times) =>
        metric is { IsCount: true, Estimate.Value: { } count }
            ? Numerals.Count(count)
            : times.ScaleOf(metric).Text(metric.Estimate.Value);

    public static string IntervalText(this Metric metric, TimeFormat times) =>
        times.ScaleOf(metric).IntervalText(metric.Estimate.Low, metric.Estimate.High, metric.IsTrusted);

    /// <summary>Its value and its interval. Both are empty for a metric that a run does not have.</summary>
    public static string[] Cells(this Metric? metric, TimeFormat times) =>
        [metric?.ValueText(times) ?? "", metric?.IntervalText(times) ?? ""];

    /// <summary>The same for a page, with only the digits that the interval bears.</summary>
    public static string[] RoundedCells(this Metric? metric, string name, TimeFormat times)
    {
        if (metric is null or { IsCount: true }) return metric.Cells(times);
        var figure = new Rounded(name, metric.Estimate, metric.IsTime, times);
        return [figure.Value, metric.IsTrusted == false ? $"{figure.Interval} (not trusted)".Trim() : figure.Interval];
    }

    public static Grid Table(string heading, IEnumerable<Metric> metrics, TimeFormat times) => new(
        [heading, "value", "95% interval"],
        [.. metrics.Select(metric => (string[])[metric.Name, .. metric.Cells(times)])]);

    public static Point? At(this Metric metric, double x) => metric.Estimate is ({ } value, var low, var high)
        ? new(x, value, low, high) { IsDoubtful = metric.IsTrusted == false }
        : null;

    /// <summary>What some results have read, each thing once.</summary>
    public static IEnumerable<Prose> Inputs(params IEnumerable<Result> results) => results
        .SelectMany(result => result.Inputs)
        .Select(input => new Prose(input.Line()))
        .Distinct()
        .Take(MostInputs);

    public static string Line(this InputResult input) =>
        $"Read {input.File}{(string.IsNullOrEmpty(input.Column) ? "" : $" (column {input.Column})")}: {input.Summary}.";

    /// <summary>The label of a bar.</summary>
    public static string Marked(string label, Metric? metric) =>
        metric?.IsTrusted == false ? $"{label} (not trusted)" : label;
}
