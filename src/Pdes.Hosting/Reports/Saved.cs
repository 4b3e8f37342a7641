using System.Text.Json;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>Reads saved results. Reports are made from those alone, so one can be made again at any time.</summary>
static class Saved
{
    const int MostInputs = 50;

    public static JsonElement Get(this JsonElement json, string name) => json.GetProperty(name);

    public static string Text(this JsonElement json, string name) => json.GetProperty(name).ToString();

    public static double? Figure(this JsonElement json, string name) =>
        json.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Number
            ? value.GetDouble()
            : null;

    public static JsonElement[] List(this JsonElement json, string name) => [.. json.Get(name).EnumerateArray()];

    /// <summary>The same for a list that a result may leave out.</summary>
    public static JsonElement[] OptionalList(this JsonElement json, string name) =>
        json.TryGetProperty(name, out _) ? json.List(name) : [];

    public static string[] Highlights(this JsonElement result) =>
        Array.ConvertAll(result.OptionalList("highlights"), name => name.ToString());

    /// <summary>How to show the times of a result.</summary>
    public static TimeFormat Times(this JsonElement result) =>
        result.TryGetProperty("finest_unit", out JsonElement unit)
            ? new(TimeUnit.Named(unit.GetString()))
            : TimeFormat.Plain;

    public static bool IsTime(this JsonElement metric) =>
        metric.TryGetProperty("is_time", out JsonElement flag) && flag.GetBoolean();

    /// <summary>One unit for a metric's values in several results.</summary>
    public static Scale ScaleOf(TimeFormat times, params JsonElement[] metrics) =>
        Array.Exists(metrics, IsTime) ? times.ScaleFor(metrics.Select(metric => metric.Figure("value"))) : Scale.Plain;

    public static string ValueText(this JsonElement metric, TimeFormat times)
    {
        bool hasInterval = metric.TryGetProperty("low", out _);
        double? value = metric.Figure("value");
        return !hasInterval && value is { } count ? Count(count) : ScaleOf(times, metric).Text(value);
    }

    public static string IntervalText(this JsonElement metric, TimeFormat times) =>
        ScaleOf(times, metric).IntervalText(metric.Figure("low"), metric.Figure("high"), metric.IsTrusted());

    /// <summary>Null where nothing is claimed, as in a result of release 0.1.0.</summary>
    public static bool? IsTrusted(this JsonElement metric) =>
        metric.TryGetProperty("trusted", out JsonElement flag) ? flag.GetBoolean() : null;

    public static Point? At(this JsonElement metric, double x) => metric.Figure("value") is { } value
        ? new(x, value, metric.Figure("low"), metric.Figure("high")) { IsDoubtful = metric.IsTrusted() == false }
        : null;

    /// <summary>What some results have read, each thing once. A result of release 0.1.0 does not say.</summary>
    public static IEnumerable<Prose> Inputs(IEnumerable<JsonElement> results) => results
        .SelectMany(result => result.OptionalList("inputs"))
        .Select(input => ResultTable.InputLine(input.Text("file"), input.Text("column"), input.Text("summary")))
        .Distinct()
        .Select(line => new Prose(line))
        .Take(MostInputs);

    /// <summary>The label of a bar.</summary>
    public static string Marked(string label, JsonElement? metric) =>
        metric?.IsTrusted() == false ? $"{label} (not trusted)" : label;

    public static double[] Numbers(this JsonElement json, string name) =>
        [.. json.List(name).Select(number => number.GetDouble())];
}
