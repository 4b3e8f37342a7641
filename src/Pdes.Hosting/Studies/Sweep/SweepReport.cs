using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using IAnsiConsole = Spectre.Console.IAnsiConsole;

namespace Pdes.Hosting.Studies.Sweep;

/// <summary>A sweep as a table and charts.</summary>
sealed class SweepReport(SweepResult sweep)
{
    const int MostRows = 500, MostCurves = 12, MostPointsDrawn = 500, MostCharts = 8, MostNotes = 8;

    readonly SweepPoint[] points = sweep.Points;

    public void WriteText(IAnsiConsole console) =>
        new Document("Sweep", [.. Blocks(withCharts: false)]).WriteText(console);

    public IEnumerable<Block> Blocks(bool withCharts = true)
    {
        if (sweep.Status == Status.Stopped)
            yield return new Prose("The sweep was stopped. Run it again with the same --out for the missing points.");
        foreach (FailedPoint failed in sweep.FailedPoints.Take(MostRows))
            yield return new Prose($"No result at {Settings(failed.Values)}: {failed.Reason}");
        if (points is []) yield break;

        string main = points[0].Brief.MainMetric ?? "";
        IReadOnlyList<string> highlights = points[0].Brief.Highlights;
        string[] leading = highlights.Count == 0 || highlights.Contains(main) ? [main] : [highlights[0], main];
        if (sweep.HasGoals) leading = [.. points[0].Brief.Goals.Select(goal => goal.Metric).Distinct().Take(2)];
        if (sweep.HasGoals) yield return withCharts ? new Conclusion(Verdict()) : new Prose(Verdict());
        if (withCharts) yield return ChartOf(leading[0]);
        foreach (Prose input in Shown.Inputs(points.Select(point => point.Brief))) yield return input;
        yield return Table(leading, isRounded: withCharts);
        foreach (Prose note in Notes()) yield return note;
        if (points.Length > 1 && Array.TrueForAll(points, point => point.Brief.HasSameAnswerAs(points[0].Brief)))
            yield return new Prose(
                "Note: All points did the very same. A more specific key may overrule the varied one.");

        IEnumerable<string> estimates =
            from point in points from metric in point.Brief.Metrics where !metric.IsCount select metric.Name;
        IEnumerable<string> others = highlights.Concat(leading).Union(estimates).Except([leading[0]]);
        foreach (string other in others.Take(withCharts ? MostCharts : 0)) yield return ChartOf(other);
    }

    static double? X(SweepPoint point) => Units.InAnyUnit(point.Values[0]);

    static Curve CurveOf(string name, string metric, IEnumerable<SweepPoint> along)
    {
        Point[] known = [.. along.Select(point => point.Brief.Find(metric)?.At(X(point)!.Value)).OfType<Point>()];
        int step = 1 + known.Length / (MostPointsDrawn + 1);
        return new(name, [.. known.OrderBy(point => point.X).Where((_, at) => at % step == 0)]);
    }

    string Verdict()
    {
        string goals = string.Join(" and ", points[0].Brief.Goals.Select(GoalWords.For(points[0].Brief).Goal));
        int met = points.Count(point => point.Brief.Goals.All(goal => goal.Met));
        return $"{met} of {points.Length + sweep.FailedPoints.Length} points have {goals}.";
    }

    Grid Table(string[] metrics, bool isRounded)
    {
        string[] CellsOf(Result result, string name) =>
            isRounded ? result.Find(name).RoundedCells(name, result.Times()) : result.Find(name).Cells(result.Times());
        string[] RowOf(SweepPoint point) =>
        [
            .. point.Values,
            .. metrics.SelectMany(name => CellsOf(point.Brief, name)),
            .. sweep.HasGoals ? [point.Brief.VerdictText()] : (string[])[],
            point.Brief.Notes.Count > 0 ? "*" : "",
        ];
        string[] columns = [.. metrics.SelectMany(name => (string[])[name, "95% interval"])];
        if (sweep.HasGoals) columns = [.. columns, "goals"];
        IEnumerable<string[]> failed = sweep.FailedPoints
            .Select(point => (string[])[.. point.Values, .. columns.Select(_ => ""), "no result"]);
        string[] headers = [.. sweep.Keys, .. columns, "notes"];
        return new(headers, [.. points.Select(RowOf).Concat(failed).Take(MostRows)]);
    }

    /// <summary>A note that all points have is given once, so that it does not hide the others.</summary>
    IEnumerable<Prose> Notes()
    {
        bool IsCommon(string note) => Array.TrueForAll(points, point => point.Brief.Notes.Contains(note));
        string[] common = [.. points[0].Brief.Notes.Where(IsCommon)];
        string all = sweep.FailedPoints is [] ? "every point" : "every point that has a result";
        IEnumerable<Prose> own =
            from point in points
            from note in point.Brief.Notes.Except(common)
            select new Prose($"* At {Settings(point.Values)}: {note}");
        return common.Select(note => new Prose($"* At {all}: {note}")).Concat(own.Take(MostNotes));
    }

    /// <summary>Against the first key, with a curve for each combination of the others.</summary>
    Block ChartOf(string metric)
    {
        string title = $"{metric} against {sweep.Keys[0]}";
        IEnumerable<Metric> all = points.Select(point => point.Brief.Find(metric)).OfType<Metric>();
        Scale scale = points[0].Brief.Times().ScaleForChart(all, metric);
        if (Array.Exists(points, point => X(point) is null))
            return Bars.Of(title, scale.Label(metric), [.. points.Take(4 * MostCurves).Select(BarOf)])!;

        IEnumerable<Curve> curves = points
            .GroupBy(point => Settings(point.Values, skipped: 1))
            .Take(MostCurves)
            .Select(same => CurveOf(same.Key, metric, same).InUnitsOf(scale.Size));
        return new Chart(title, sweep.Keys[0], scale.Label(metric), [.. curves])
        {
            LogY = NameRules.IsChance(metric),
            Goals = Shown.BoundsOn(metric, points[0].Brief.Goals, scale),
        };

        (string, double) BarOf(SweepPoint point)
        {
            Metric? found = point.Brief.Find(metric);
            return (Shown.Marked(string.Join(", ", point.Values), found), found?.Estimate.Value / scale.Size ?? 0);
        }
    }

    string Settings(string[] values, int skipped = 0) =>
        string.Join(
            ", ", sweep.Keys.Zip(values, (key, value) => $"{key} = {(value is "" ? "its own" : value)}").Skip(skipped));
}
