using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>Says how a design stands to its goals.</summary>
/// <param name="cycle">The length of the cycle that periods are of.</param>
sealed class GoalWords(TimeFormat times, double cycle)
{
    const int MostSpans = 6;

    readonly CycleClock clock = new(cycle, times);

    public static GoalWords For(Result result) =>
        new(result.Times(), result.Periods.Select(period => period.To).DefaultIfEmpty(1).Max());

    /// <summary>Such as "agents.service_level at least 80% in every period".</summary>
    public string Goal(GoalResult goal)
    {
        string side = goal.AtMost is null ? "at least" : "at most";
        string bound = new Rounded(goal.Metric, new(goal.Bound), goal.IsTime, times).Value;
        return $"{goal.Metric} {side} {bound}{(goal.Periods is null ? "" : " in every period")}";
    }

    public string Found(GoalResult goal)
    {
        var figure = new Rounded(goal.Metric, new(goal.Value, goal.Low, goal.High), goal.IsTime, times);
        return goal.Periods is { } periods ? $"{figure} at worst, {Spans([periods.Worst])}" : $"{figure}";
    }

    /// <summary>One sentence, on the goal that fares worst.</summary>
    public string Verdict(IReadOnlyList<GoalResult> goals)
    {
        GoalResult worst = goals.MaxBy(goal => goal.Verdict)!;
        string goal = Goal(worst);
        return worst switch
        {
            { Met: true } when goals.Count > 1 => $"All {goals.Count} goals are met.",
            { Met: true } => $"The goal of {goal} is met, with {Found(worst)}.",
            { Periods: { Missed.Length: > 0 } periods } =>
                $"The goal of {goal} is missed in {periods.Missed.Length} of {periods.Count}: {Spans(periods.Missed)}"
                + (periods.Unclear is [] ? "." : $", and is too close to call {Spans(periods.Unclear)}."),
            { Verdict: Results.Verdict.Missed } => $"The goal of {goal} is missed, with {Found(worst)}.",
            { Periods: { } periods } =>
                $"The run cannot tell whether the goal of {goal} is met {Spans(periods.Unclear)}.",
            _ => $"The run cannot tell whether the goal of {goal} is met, with {Found(worst)}.",
        };
    }

    public Grid Table(IEnumerable<GoalResult> goals) => new(
        ["goal", "found (95% interval)", "verdict"],
        [.. goals.Select(goal => (string[])[Goal(goal), Found(goal), Names.Snake(goal.Verdict)])]);

    /// <summary>Periods that follow each other are named as one span.</summary>
    public string Spans(CycleSpan[] periods)
    {
        var spans = new List<CycleSpan>();
        foreach (CycleSpan period in periods)
        {
            if (spans is [.., var previous] && previous.To == period.From) spans[^1] = previous with { To = period.To };
            else spans.Add(period);
        }

        IEnumerable<string> named =
            spans.Take(MostSpans).Select(span => $"{clock.Text(span.From)} to {clock.Text(span.To)}");
        return $"from {string.Join(", ", named)}{(spans.Count > MostSpans ? " and more" : "")}";
    }
}
