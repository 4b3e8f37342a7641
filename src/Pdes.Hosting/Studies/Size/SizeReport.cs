using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using IAnsiConsole = Spectre.Console.IAnsiConsole;

namespace Pdes.Hosting.Studies.Size;

/// <summary>A search's answer, and the values that were tried.</summary>
sealed class SizeReport(SizeResult size)
{
    readonly SizePoint[] runs = Array.FindAll(size.Points, point => point.Result is not null);
    readonly double bound = size.AtMost ?? size.AtLeast!.Value;

    TimeFormat Times => new(runs.FirstOrDefault()?.Result!.FinestUnit);

    IEnumerable<Metric> Metrics => runs.Select(MetricAt).OfType<Metric>();

    IEnumerable<Prose> Inputs => Shown.Inputs(runs.Select(point => point.Result!));

    /// <summary>In a terminal the answer comes last, where the eye is.</summary>
    public void WriteText(IAnsiConsole console)
    {
        Answer answer = Answer();
        var last = new Prose($"{answer.Label}: {answer.Value}");
        new Document("Size", [.. Inputs, Table(isRounded: false), .. Notes(), last]).WriteText(console);
    }

    public IEnumerable<Block> Blocks() => [Answer(), .. Notes(), .. Inputs, Chart(), Table(isRounded: true)];

    Answer Answer()
    {
        string side = size.AtMost is null ? "at least" : "at most";
        string shownBound = Metrics.Any(metric => metric.IsTime) ? Times.Text(bound) : Numerals.Number(bound);
        IReadOnlyList<GoalResult> goals = runs.FirstOrDefault()?.Result!.Goals ?? [];
        string wanted = goals is [] or [{ Periods: null }]
            ? $"{size.Metric} {side} {shownBound}"
            : string.Join(" and ", goals.Select(GoalWords.For(runs[0].Result!).Goal));
        string label = $"The {(size.Largest ? "greatest" : "least")} {size.Key} with {wanted}";
        if (size.Status == Status.Stopped) return new(label, "not known yet", "");
        if (size.Value is not { } value) return new(label, "not found", "");
        SizePoint answer = size.Points.First(point => point.Value == value);
        string detail = MetricAt(answer) is { } found
            ? $"There {size.Metric} is {new Rounded(size.Metric, found.Estimate, found.IsTime, Times)}."
            : "";
        return new(label, size.Trusted ? answer.Text : $"{answer.Text} (not trusted)", detail);
    }

    /// <summary>The search's own, and those of the run that decides it.</summary>
    IEnumerable<Prose> Notes()
    {
        SizePoint? deciding = size.Value is { } value
            ? Array.Find(runs, point => point.Value == value)
            : Array.Find(runs, point => point.Outcome != Outcome.Missed) ?? runs.LastOrDefault();
        IEnumerable<string> ofRun = deciding?.Result!.Notes.Select(note => $"At {deciding.Text}: {note}") ?? [];
        return size.Notes.Select(note => $"Note: {note}").Concat(ofRun).Select(text => new Prose(text));
    }

    Grid Table(bool isRounded)
    {
        string[] CellsOf(Metric? metric) => isRounded ? metric.RoundedCells(size.Metric, Times) : metric.Cells(Times);
        string[] RowOf(SizePoint point) => [point.Text, .. CellsOf(MetricAt(point)), OutcomeOf(point)];
        return new([size.Key, size.Metric, "95% interval", "goal"], [.. size.Points.Select(RowOf)]);
    }

    /// <summary>It names the goal that decides, if that is on another metric than the table's.</summary>
    string OutcomeOf(SizePoint point)
    {
        string outcome = Names.Snake(point.Outcome);
        string? deciding = point.Result?.Goals.MaxBy(goal => (goal.Verdict, goal.Metric == size.Metric))?.Metric;
        bool isOther = point.Outcome != Outcome.Met && deciding is not null && deciding != size.Metric;
        return isOther ? $"{outcome} on {deciding}" : outcome;
    }

    Chart Chart()
    {
        Point[] points = [.. runs.Select(point => MetricAt(point)?.At((double)point.Value)).OfType<Point>()];
        Scale scale = Times.ScaleForChart(Metrics, size.Metric);
        Curve curve = new Curve("estimate", points).InUnitsOf(scale.Size);
        return new($"{size.Metric} against {size.Key}", size.Key, scale.Label(size.Metric), [curve])
        {
            LogY = NameRules.IsChance(size.Metric),
            Goals = [bound / scale.Size],
        };
    }

    /// <summary>For a goal on every period, that of the worst.</summary>
    Metric? MetricAt(SizePoint point)
    {
        if (point.Result is not { } result) return null;
        PeriodVerdicts? periods = result.Goals.FirstOrDefault(goal => goal.Metric == size.Metric)?.Periods;
        bool IsWorst(PeriodValue row) => Goals.NameOf(row) == size.Metric && row.From == periods?.Worst.From;
        return periods is null ? result.Find(size.Metric) : result.Periods.First(IsWorst).Measure;
    }
}
