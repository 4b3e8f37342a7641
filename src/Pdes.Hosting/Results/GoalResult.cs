using System.Text.Json.Serialization;

namespace Pdes.Hosting.Results;

/// <summary>
/// A goal and how a design stands to it. For one on every period, the figures are those of the worst.
/// </summary>
sealed record GoalResult(string Metric, Verdict Verdict, double? Value, double? Low, double? High)
{
    public bool Met => Verdict == Verdict.Met;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? AtMost { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? AtLeast { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsTime { get; init; }

    /// <summary>Null unless the goal is on every period.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public PeriodVerdicts? Periods { get; init; }

    [JsonIgnore]
    public double Bound => AtMost ?? AtLeast!.Value;

    public static GoalResult[] Of(IEnumerable<GoalReading> readings) =>
        [.. readings.GroupBy(reading => reading.Goal).Select(same => OfOne([.. same]))];

    static GoalResult OfOne(GoalReading[] readings)
    {
        GoalReading worst = GoalReading.Worst(readings);
        (double? value, double? low, double? high) = worst.Metric.Estimate;
        Bound bound = worst.Goal.Bound;
        return new(worst.Goal.Metric, worst.Verdict, value, low, high)
        {
            AtMost = bound.IsUpper ? bound.Value : null,
            AtLeast = bound.IsUpper ? null : bound.Value,
            IsTime = worst.Metric.IsTime,
            Periods = worst.Period is { } period
                ? new(readings.Length, period, With(Verdict.Missed), With(Verdict.Unclear, Verdict.Doubtful))
                : null,
        };

        CycleSpan[] With(params Verdict[] verdicts) =>
            [.. readings.Where(one => verdicts.Contains(one.Verdict)).Select(one => one.Period).OfType<CycleSpan>()];
    }
}

sealed record PeriodVerdicts(int Count, CycleSpan Worst, CycleSpan[] Missed, CycleSpan[] Unclear);
