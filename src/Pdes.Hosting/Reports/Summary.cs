namespace Pdes.Hosting.Reports;

/// <summary>The one sentence that a run's page leads with.</summary>
static class Summary
{
    /// <summary>Without goals it gives the leading metric, and its worst period. Null if there is none.</summary>
    public static string? Of(Result result)
    {
        if (result.Goals.Count > 0) return GoalWords.For(result).Verdict(result.Goals);
        string? name = result.Highlights is [var first, ..] ? first : result.MainMetric;
        if (result.Find(name) is not { Estimate.Value: not null } metric) return null;
        Rounded Figure(Metric one) => new(metric.Name, one.Estimate, one.IsTime, result.Times());
        string overall = $"{metric.Name} is {Figure(metric)}";
        if (metric.IsTrusted == false) return $"{overall}, but that is not to be trusted.";
        if (WorstPeriod(result, metric.Name) is not { } worst) return $"{overall}.";
        string span = GoalWords.For(result).Spans([new(worst.From, worst.To)]);
        return $"{overall} overall, and {Figure(worst.Measure).Value} at worst, {span}.";
    }

    static PeriodValue? WorstPeriod(Result result, string metric) => NameRules.IsGain(metric) is { } isGain
        ? result.Periods.Where(row => Goals.NameOf(row) == metric && row.Measure.Estimate.Value is not null)
            .MaxBy(row => isGain ? -row.Measure.Estimate.Value : row.Measure.Estimate.Value)
        : null;
}
