using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Studies.Size;

/// <param name="MayChooseProtocol">False if the user has named one.</param>
sealed record SizeQuestion(ScenarioRequest Scenario, string Key, Goals Goals, RunRequest How, bool MayChooseProtocol)
{
    public bool SeeksGreatest { get; init; }

    /// <summary>Null for the key's own, which is usually 1.</summary>
    public Ladder? Step { get; init; }

    /// <summary>Each goal that the answer so far does not meet moves it on.</summary>
    public SizeResult Answer(Study study)
    {
        var findings = new List<Finding>();
        foreach (Goal goal in Goals.All)
        {
            Attempt? soFar = findings.LastOrDefault()?.Answer;
            if (soFar is not null && OutcomeOf(goal, soFar) == Outcome.Met) continue;
            findings.Add(new Sizer(this, goal, study).Find(soFar?.Value));
            if (findings[^1].Answer is null) break;
        }

        return Conclude(findings);
    }

    Outcome OutcomeOf(Goal goal, Attempt attempt) =>
        attempt.Result is { } result ? Attempt.Of(attempt.Value, goal, Goals, result).Outcome : attempt.Outcome;

    Outcome OutcomeOf(Attempt attempt) => Goals.All.Max(goal => OutcomeOf(goal, attempt));

    SizeResult Conclude(List<Finding> findings)
    {
        Finding last = findings[^1];
        Ladder ladder = last.Ladder;
        Attempt? answer = last.Answer;
        string[] notes = [.. last.Notes()];
        if (answer is not null && Array.Find(Goals.All, goal => OutcomeOf(goal, answer) == Outcome.Missed) is { } other)
        {
            notes =
            [
                $"No value was found that meets all goals. {ladder.Text(answer.Value)} meets that on "
                + $"{last.Goal.Metric}, but misses that on {other.Metric}. If a value only just misses, run longer.",
            ];
            answer = null;
        }

        IEnumerable<SizePoint> points = findings.AsEnumerable().Reverse()
            .SelectMany(finding => finding.Attempts)
            .DistinctBy(attempt => attempt.Value)
            .OrderBy(attempt => attempt.Value)
            .Select(PointOf);
        bool isTrusted = answer is not null && OutcomeOf(answer) == Outcome.Met && !last.MovesWrongWay;
        Bound bound = last.Goal.Bound;
        Status status = last.WasStopped ? Status.Stopped : Status.Completed;
        decimal? value = answer is null ? null : ladder.Plain(answer.Value);
        return new(status, Key, value, isTrusted, last.Goal.Metric, notes, [.. points])
        {
            AtMost = bound.IsUpper ? bound.Value : null,
            AtLeast = bound.IsUpper ? null : bound.Value,
            Largest = SeeksGreatest,
        };

        SizePoint PointOf(Attempt attempt) => new(
            ladder.Plain(attempt.Value), OutcomeOf(attempt), attempt.Refusal,
            attempt.Result is { } result ? Goals.Judge(result) : null)
        {
            Written = ladder.Unit.Length == 0 ? null : ladder.Text(attempt.Value),
        };
    }
}
