using System.Globalization;
using System.Text.RegularExpressions;
using Pdes.Running;
using Pdes.Transport;

namespace Pdes.Models.Tests.Operations.Reference;

/// <summary>Holds the product's run of a plan against the reference's.</summary>
sealed partial class Comparison
{
    const int MostTries = 10_000;

    readonly Plan plan;
    readonly RunResult result;
    readonly Dictionary<Step, int> steps;

    public Comparison(Plan plan)
    {
        using Study study = PlanText.StudyOf(plan);
        Row[] rows;
        try
        {
            (result, rows) = study.Record(new());
        }
        catch (AgreedFailureException failure) when (TimeOfDeadlock().Match(failure.Message) is { Success: true } found)
        {
            DeadlockAt = long.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture);
            (result, rows) = study.Record(new(), $"end={DeadlockAt}", "warmup=0");
        }

        this.plan = plan;
        steps = StepsOf(rows);
    }

    long? DeadlockAt { get; }

    /// <summary>Null if they agree, in some order of the ties that the manual leaves open.</summary>
    public Difference? FindDifference()
    {
        var random = new Random(1);
        var ties = new TieOrder(plan.Stations.Length);
        Difference? latest = Compare(ties, plan.End);
        for (int tries = 0; latest is not null && tries < MostTries; tries++)
        {
            if (ties.Varied(latest.Time, random) is not { } varied) break;
            Difference? difference = Compare(varied, latest.Time) ?? Compare(varied, plan.End);
            if (difference is null || difference.Time >= latest.Time) (latest, ties) = (difference, varied);
        }

        return latest;
    }

    [GeneratedRegex(@"at time (\d+): deadlock")]
    private static partial Regex TimeOfDeadlock();

    /// <summary>The two number their jobs differently, so a job is known by the visits that it has made.</summary>
    static Dictionary<Step, int> StepsOf(IEnumerable<Row> rows)
    {
        var counts = new Dictionary<Step, int>();
        foreach (IGrouping<long, Row> journey in rows.GroupBy(row => row.Job))
        {
            long past = 0;
            foreach (IGrouping<long, Row> together in journey.GroupBy(row => row.Departure).OrderBy(same => same.Key))
            {
                Step[] made = [.. together.Select(row => new Step(row with { Job = 0 }, past))];
                foreach (Step step in made) counts[step] = counts.GetValueOrDefault(step) + 1;
                past = made.Sum(step => (long)step.GetHashCode());
            }
        }

        return counts;
    }

    Difference? Compare(TieOrder ties, long last)
    {
        History history = new Simulator(plan, ties).Run(last);
        long until = Math.Min(history.Reached, DeadlockAt ?? plan.End);
        if (CompareRows(StepsOf(history.Rows), until) is { } difference) return difference;
        long? deadlockAt = history.IsDeadlocked ? history.Reached : null;
        if (deadlockAt != DeadlockAt && (deadlockAt <= until || DeadlockAt <= until))
            return new(until, $"The product has a deadlock at '{DeadlockAt}', and the reference at '{deadlockAt}'.");
        return history.Reached == plan.End ? CompareMetrics(history.Metrics()) : null;
    }

    Difference? CompareRows(Dictionary<Step, int> expected, long until)
    {
        Step[] odd = [.. steps.Keys.Union(expected.Keys)
            .Where(step => step.Row.Departure < until)
            .Where(step => steps.GetValueOrDefault(step) != expected.GetValueOrDefault(step))];
        if (odd is []) return null;
        long time = odd.Min(step => step.Row.Departure);
        IEnumerable<string> lines = odd.Where(step => step.Row.Departure == time).Select(step =>
            $"{step.Row}: product {steps.GetValueOrDefault(step)}, reference {expected.GetValueOrDefault(step)}");
        return new(time, string.Join('\n', lines));
    }

    Difference? CompareMetrics(Dictionary<string, double> expected)
    {
        foreach ((string name, Estimate estimate, _) in result.Metrics)
        {
            if (!expected.TryGetValue(name, out double right)) continue;
            bool agrees = estimate.Value is { } value ? Math.Abs(value - right) <= 1e-9 * right : double.IsNaN(right);
            if (!agrees) return new(plan.End, $"{name}: product {estimate.Value}, reference {right}");
        }

        return null;
    }

    public sealed record Difference(long Time, string Text);

    /// <param name="Past">A hash of the job's earlier rows.</param>
    readonly record struct Step(Row Row, long Past);
}
