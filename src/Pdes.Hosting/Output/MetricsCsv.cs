using System.Globalization;
using nietras.SeparatedValues;
using Pdes.Statistics;

namespace Pdes.Hosting.Output;

static class MetricsCsv
{
    /// <summary>One row a metric. What does not exist is an empty cell.</summary>
    public static string Text(IEnumerable<Metric> metrics)
    {
        using SepWriter writer = Sep.New(',').Writer(options => options with { Escape = true }).ToText();
        writer.Header.Add("metric", "value", "low", "high");
        writer.Header.Write();
        foreach ((string name, Estimate estimate, _) in metrics)
        {
            using SepWriter.Row row = writer.NewRow();
            row["metric"].Set(name);
            row["value"].Set(Cell(estimate.Value));
            row["low"].Set(Cell(estimate.Low));
            row["high"].Set(Cell(estimate.High));
        }

        return writer.ToString();
    }

    static string Cell(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";
}
