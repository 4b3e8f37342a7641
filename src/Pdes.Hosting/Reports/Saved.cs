using System.Text.Json;
using Pdes.Hosting.Documents;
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

    public static string ValueText(this JsonElement metric)
    {
        bool hasInterval = metric.TryGetProperty("low", out _);
        double? value = metric.Figure("value");
        return !hasInterval && value is { } count ? Count(count) : Number(value);
    }

    public static string IntervalText(this JsonElement metric) =>
        Interval(metric.Figure("low"), metric.Figure("high"), metric.IsTrusted());

    /// <summary>Null where nothing is claimed, as in a result of release 0.1.0.</summary>
    public static bool? IsTrusted(this JsonElement metric) =>
        metric.TryGetProperty("trusted", out JsonElement flag) ? flag.GetBoolean() : null;

    public static Point? At(this JsonElement metric, double x) => metric.Figure("value") is { } value
        ? new(x, value, metric.Figure("low"), metric.Figure("high")) { IsDoubtful = metric.IsTrusted() == false }
        : null;

    /// <summary>What some results have read, each thing once. A result of release 0.1.0 does not say.</summary>
    public static IEnumerable<Prose> Inputs(IEnumerable<JsonElement> results) => results
        .SelectMany(result => result.TryGetProperty("inputs", out _) ? result.List("inputs") : [])
        .Select(input => Output.ResultTable.InputLine(input.Text("file"), input.Text("column"), input.Text("summary")))
        .Distinct()
        .Select(line => new Prose(line))
        .Take(MostInputs);

    /// <summary>The label of a bar.</summary>
    public static string Marked(string label, JsonElement? metric) =>
        metric?.IsTrusted() == false ? $"{label} (not trusted)" : label;

    public static double[] Numbers(this JsonElement json, string name) =>
        [.. json.List(name).Select(number => number.GetDouble())];
}
