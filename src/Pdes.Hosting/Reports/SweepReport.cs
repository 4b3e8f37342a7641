using System.Text.Json;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;

namespace Pdes.Hosting.Reports;

/// <summary>A saved sweep as a table, a chart and a CSV file.</summary>
static class SweepReport
{
    const int MostRows = 500, MostCurves = 12, MostCharts = 8, MostNotes = 8;

    static readonly string[] IntervalFields = ["value", "low", "high"];

    public static Document Summary(JsonElement sweep) => new("Sweep", Blocks(sweep).Where(block => block is not Chart));

    public static IEnumerable<Block> Blocks(JsonElement sweep)
    {
        JsonElement[] points = sweep.List("points");
        string[] keys = Texts(sweep, "keys");
        if (sweep.Text("status") == "stopped")
            yield return new Prose("The sweep was stopped. Run it again with the same --out for the missing points.");
        foreach (JsonElement failed in sweep.OptionalList("failed_points").Take(MostRows))
            yield return new Prose($"No result at {string.Join(", ", Settings(keys, failed))}: {failed.Text("reason")}");
        if (points.Length == 0) yield break;

        JsonElement first = points[0].Get("result");
        string main = first.Text("main_metric");
        string[] highlights = first.Highlights();
        string[] leading = highlights.Length == 0 || highlights.Contains(main) ? [main] : [highlights[0], main];
        yield return ChartOf(leading[0], keys, points);
        foreach (Prose input in Saved.Inputs(points.Select(point => point.Get("result")))) yield return input;
        string[][] rows = [.. Rows(sweep).Take(MostRows).Select(point => TableRow(point, leading))];
        IEnumerable<string> columns = leading.SelectMany(name => (string[])[name, "95% interval"]);
        yield return new Grid([.. keys, .. columns, "notes"], rows);
        foreach (Prose note in Notes(keys, points)) yield return note;
        IEnumerable<string> others = highlights.Concat(leading).Union(Estimates(points)).Except([leading[0]]);
        foreach (string other in others.Take(MostCharts)) yield return ChartOf(other, keys, points);
    }

    /// <summary>One row a point: its keys, each metric with its interval, its digest, and what to trust.</summary>
    public static string Csv(JsonElement sweep)
    {
        JsonElement[] points = sweep.List("points");
        (string Name, string Field)[] columns =
        [
            .. from metric in Metrics(points)
               from field in IntervalFields.Take(metric.HasInterval ? 3 : 1)
               select (metric.Name, field),
        ];
        string[] estimates = [.. Estimates(points)];
        string[] headers =
        [
            .. Texts(sweep, "keys"),
            .. columns.Select(column => column.Field == "value" ? column.Name : $"{column.Name}_{column.Field}"),
            "digest",
            .. estimates.Select(name => $"{name}_trusted"),
            "notes",
        ];
        return CsvTable.Text(headers, Rows(sweep).Select(point => (string[])
        [
            .. Texts(point, "values"),
            .. columns.Select(column => CsvTable.Cell(Metric(point, column.Name)?.Figure(column.Field))),
            HasResult(point) ? point.Get("result").Text("digest") : "",
            .. estimates.Select(name => CsvTable.Cell(Metric(point, name)?.IsTrusted())),
            HasResult(point) ? string.Join(' ', Texts(point.Get("result"), "notes")) : point.Text("reason"),
        ]));
    }

    static JsonElement[] Rows(JsonElement sweep) => [.. sweep.List("points"), .. sweep.OptionalList("failed_points")];

    static bool HasResult(JsonElement point) => point.TryGetProperty("result", out _);

    static string[] TableRow(JsonElement point, string[] metrics)
    {
        string[] values = Texts(point, "values");
        if (!HasResult(point)) return [.. values, .. metrics.SelectMany(_ => (string[])["", ""]), "no result"];
        JsonElement result = point.Get("result");
        string mark = result.List("notes").Length > 0 ? "*" : "";
        return [.. values, .. metrics.SelectMany(name => Cells(Metric(point, name), result.Times())), mark];
    }

    static string[] Cells(JsonElement? metric, TimeFormat times) =>
        [metric?.ValueText(times) ?? "", metric?.IntervalText(times) ?? ""];

    /// <summary>A note that all points have is given once, so that it does not hide the others.</summary>
    static IEnumerable<Prose> Notes(string[] keys, JsonElement[] points)
    {
        string[] NotesOf(JsonElement point) => Texts(point.Get("result"), "notes");
        string[] common =
            [.. NotesOf(points[0]).Where(note => Array.TrueForAll(points, point => NotesOf(point).Contains(note)))];
        IEnumerable<Prose> own =
            from point in points
            from note in NotesOf(point).Except(common)
            select new Prose($"* At {string.Join(", ", Settings(keys, point))}: {note}");
        return common.Select(note => new Prose($"* At every point: {note}")).Concat(own.Take(MostNotes));
    }

    /// <summary>
    /// Against the first key, with a curve for each combination of the others. Chances get a log axis.
    /// </summary>
    static Block ChartOf(string metric, string[] keys, JsonElement[] points)
    {
        string title = $"{metric} against {keys[0]}";
        JsonElement[] found = [.. points.Select(point => Metric(point, metric)).OfType<JsonElement>()];
        Scale scale = Saved.ScaleOf(points[0].Get("result").Times(), found);
        if (!Array.TrueForAll(points, point => X(point) is not null))
        {
            JsonElement[] shown = [.. points.Take(4 * MostCurves)];
            string[] labels = Array.ConvertAll(shown, point =>
                Saved.Marked(string.Join(", ", Texts(point, "values")), Metric(point, metric)));
            double ValueAt(JsonElement point) => Metric(point, metric)?.Figure("value") / scale.Size ?? 0;
            double[] values = Array.ConvertAll(shown, ValueAt);
            return new Bars(title, scale.Label(metric), labels, [new("", values)]);
        }

        Curve[] curves = points
            .GroupBy(point => string.Join(", ", Settings(keys, point).Skip(1)))
            .Take(MostCurves)
            .Select(same => CurveOf(same.Key, metric, same).InUnitsOf(scale.Size))
            .ToArray();
        bool isChance = metric.EndsWith("probability", StringComparison.Ordinal);
        return new Chart(title, keys[0], scale.Label(metric), curves) { LogY = isChance };
    }

    static Curve CurveOf(string name, string metric, IEnumerable<JsonElement> points)
    {
        IEnumerable<Point> known = points.Select(point => Metric(point, metric)?.At(X(point)!.Value)).OfType<Point>();
        return new(name, [.. known.OrderBy(point => point.X)]);
    }

    static IEnumerable<string> Settings(string[] keys, JsonElement point) =>
        keys.Zip(Texts(point, "values"), (key, value) => $"{key} = {value}");

    static double? X(JsonElement point) => Units.NumberOrSeconds(Texts(point, "values")[0]);

    static string[] Texts(JsonElement json, string name) => Array.ConvertAll(json.List(name), text => text.ToString());

    static JsonElement? Metric(JsonElement point, string name) =>
        HasResult(point) && point.Get("result").Get("metrics").TryGetProperty(name, out JsonElement metric)
            ? metric
            : null;

    static IEnumerable<(string Name, bool HasInterval)> Metrics(JsonElement[] points) => points
        .SelectMany(point => point.Get("result").Get("metrics").EnumerateObject())
        .Select(metric => (metric.Name, metric.Value.TryGetProperty("low", out _)))
        .Distinct();

    static IEnumerable<string> Estimates(JsonElement[] points) =>
        Metrics(points).Where(metric => metric.HasInterval).Select(metric => metric.Name);
}
