using System.Text.Json;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Output;
using Pdes.Statistics;

namespace Pdes.Hosting.Reports;

/// <summary>The charts of a saved result's series.</summary>
static class SeriesCharts
{
    /// <summary>Null if the run was too short or too large to have one.</summary>
    public static Chart? Convergence(JsonElement result, string main)
    {
        JsonElement series = result.Get("series");
        if (!series.TryGetProperty("convergence", out JsonElement values)) return null;
        bool hasMetric = result.Get("metrics").TryGetProperty(main, out JsonElement metric);
        bool isDoubtful = hasMetric && metric.IsTrusted() == false;
        Scale xScale = XScale(result, [values]);
        Scale yScale = hasMetric ? Saved.ScaleOf(result.Times(), metric) : Scale.Plain;
        double[] y = values.Numbers("y");
        double[] low = series.Get("convergence_low").Numbers("y");
        double[] high = series.Get("convergence_high").Numbers("y");
        Point PointAt(double x, int index) =>
            new(x / xScale.Size, y[index], low[index], high[index]) { IsDoubtful = isDoubtful };
        Point[] points = [.. values.Numbers("x").Select(PointAt).Select(point => point.InUnitsOf(yScale.Size))];
        string xLabel = xScale.Label(values.Text("x_label"));
        return new("Convergence, with the 95% interval", xLabel, yScale.Label(main), [new("", points)]);
    }

    /// <summary>Series named "WHAT: WHERE" share a chart. Those of a chance are tails, and get a log axis.</summary>
    public static IEnumerable<Chart> OfModel(JsonElement result)
    {
        IEnumerable<IGrouping<string, JsonProperty>> groups = result.Get("series").EnumerateObject()
            .Where(one => !one.Name.StartsWith("convergence", StringComparison.Ordinal))
            .GroupBy(one => one.Name.Split(": ", 2)[0]);
        foreach (IGrouping<string, JsonProperty> same in groups)
        {
            bool isTail = same.Key.StartsWith("chance", StringComparison.Ordinal);
            string xLabel = same.First().Value.Text("x_label");
            string title = isTail ? $"Distribution of the {xLabel}" : same.Key;
            Scale scale = XScale(result, [.. same.Select(one => one.Value)]);
            Curve[] curves = [.. same.Select(one => CurveOf(one, scale))];
            yield return new(title, scale.Label(xLabel), same.Key, curves) { LogY = isTail, LogX = xLabel == "step" };
        }
    }

    /// <summary>Only these labels promise a time in the scenario's unit.</summary>
    static Scale XScale(JsonElement result, JsonElement[] series) =>
        series[0].Text("x_label") is Series.ModelTime or "response time"
            ? result.Times().ScaleFor(series.SelectMany(one => one.Numbers("x")).Cast<double?>())
            : Scale.Plain;

    static Curve CurveOf(JsonProperty series, Scale xScale)
    {
        string where = series.Name.Split(": ", 2).ElementAtOrDefault(1) ?? "";
        IEnumerable<double> xs = series.Value.Numbers("x").Select(x => x / xScale.Size);
        return new(where, [.. xs.Zip(series.Value.Numbers("y"), (x, y) => new Point(x, y))]);
    }
}
