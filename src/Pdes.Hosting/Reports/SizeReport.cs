using System.Text.Json;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>A saved search: its answer, and the values that were tried.</summary>
static class SizeReport
{
    /// <summary>In a terminal the answer comes last, where the eye is.</summary>
    public static Document Summary(JsonElement size)
    {
        Answer answer = AnswerOf(size);
        var last = new Prose($"{answer.Label}: {answer.Value}");
        return new("Size", [.. Inputs(size), Table(size), .. Notes(size), last]);
    }

    public static IEnumerable<Block> Blocks(JsonElement size) =>
        [AnswerOf(size), .. Notes(size), .. Inputs(size), ChartOf(size), Table(size)];

    static Answer AnswerOf(JsonElement size)
    {
        string side = size.Figure("at_most") is null ? "at least" : "at most";
        bool isTime = Array.Exists(Metrics(size), Saved.IsTime);
        string bound = isTime ? Times(size).Text(BoundOf(size)) : Number(BoundOf(size));
        string label = $"The least {size.Text("key")} with {size.Text("metric")} {side} {bound}";
        if (size.Figure("value") is not { } value) return new(label, "not found", "");
        string mark = size.IsTrusted() == false ? " (not trusted)" : "";
        JsonElement point = size.List("points").First(one => one.Figure("value") == value);
        string interval = MetricAt(point, size)?.IntervalText(Times(size)) ?? "";
        return new(label, $"{value:0}{mark}", interval.Length == 0 ? "" : $"95% interval there {interval}");
    }

    /// <summary>The search's own, and those of the run that decides it.</summary>
    static IEnumerable<Prose> Notes(JsonElement size)
    {
        JsonElement[] runs = Runs(size);
        IEnumerable<JsonElement> deciding = runs.Where(point => point.Text("outcome") != "missed").Take(1);
        if (size.Figure("value") is { } value) deciding = runs.Where(point => point.Figure("value") == value);
        else if (!deciding.Any()) deciding = runs.TakeLast(1);

        IEnumerable<string> ofRun =
            from point in deciding
            from note in point.Get("result").List("notes")
            select $"At {point.Text("value")}: {note}";
        return size.List("notes").Select(note => $"Note: {note}").Concat(ofRun).Select(text => new Prose(text));
    }

    static IEnumerable<Prose> Inputs(JsonElement size) => Saved.Inputs(Runs(size).Select(point => point.Get("result")));

    static Grid Table(JsonElement size)
    {
        TimeFormat times = Times(size);
        string[] Row(JsonElement point) =>
        [
            point.Text("value"),
            MetricAt(point, size)?.ValueText(times) ?? "",
            MetricAt(point, size)?.IntervalText(times) ?? "",
            point.Text("outcome"),
        ];
        string[] headers = [size.Text("key"), size.Text("metric"), "95% interval", "goal"];
        return new(headers, [.. size.List("points").Select(Row)]);
    }

    static Chart ChartOf(JsonElement size)
    {
        string metric = size.Text("metric");
        Point[] points =
            [.. Runs(size).Select(one => MetricAt(one, size)?.At(one.Figure("value")!.Value)).OfType<Point>()];
        Point[] bound = [.. points.Take(1).Concat(points.TakeLast(1)).Select(end => new Point(end.X, BoundOf(size)))];
        Scale scale = Saved.ScaleOf(Times(size), Metrics(size));
        Curve[] curves =
            [new Curve("estimate", points).InUnitsOf(scale.Size), new Curve("goal", bound).InUnitsOf(scale.Size)];
        bool isChance = metric.EndsWith("probability", StringComparison.Ordinal);
        string key = size.Text("key");
        return new($"{metric} against {key}", key, scale.Label(metric), curves) { LogY = isChance };
    }

    static TimeFormat Times(JsonElement size) =>
        Runs(size) is [var first, ..] ? first.Get("result").Times() : TimeFormat.Plain;

    static JsonElement[] Metrics(JsonElement size) =>
        [.. Runs(size).Select(point => MetricAt(point, size)).OfType<JsonElement>()];

    static double BoundOf(JsonElement size) => size.Figure("at_most") ?? size.Get("at_least").GetDouble();

    static JsonElement[] Runs(JsonElement size) =>
        Array.FindAll(size.List("points"), point => point.TryGetProperty("result", out _));

    static JsonElement? MetricAt(JsonElement point, JsonElement size) =>
        point.TryGetProperty("result", out JsonElement result)
        && result.Get("metrics").TryGetProperty(size.Text("metric"), out JsonElement metric)
            ? metric
            : null;
}
