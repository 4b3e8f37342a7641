using System.Globalization;
using nietras.SeparatedValues;
using Pdes.Statistics;

namespace Pdes.Hosting.Output;

/// <summary>The CSV files that a run writes. What does not exist is an empty cell.</summary>
static class CsvTable
{
    static readonly SepWriterOptions Options = new(Sep.New(',')) { Escape = true, WriteHeader = false };

    public static void WriteMetrics(Stream stream, IEnumerable<Metric> metrics)
    {
        using SepWriter writer = Options.To(stream, leaveOpen: true);
        Write(writer, ["metric", "value", "low", "high", "trusted"], metrics.Select(MetricRow));
    }

    /// <summary>A row for each point of each curve.</summary>
    public static void WriteCurves(Stream stream, IEnumerable<Series> curves)
    {
        using SepWriter writer = Options.To(stream, leaveOpen: true);
        IEnumerable<string[]> RowsOf(Series curve) =>
            curve.X.Zip(curve.Y, (x, y) => (string[])[curve.Name, curve.XLabel, Cell(x), Cell(y)]);
        Write(writer, ["curve", "x_label", "x", "y"], curves.SelectMany(RowsOf));
    }

    /// <summary>A row for each measure of each period of each place.</summary>
    public static void WritePeriods(Stream stream, IEnumerable<PeriodValue> periods)
    {
        using SepWriter writer = Options.To(stream, leaveOpen: true);
        string[] RowOf(PeriodValue period) =>
            [period.Place, Cell(period.From), Cell(period.To), .. MetricRow(period.Measure)];
        Write(writer, ["place", "from", "to", "measure", "value", "low", "high", "trusted"], periods.Select(RowOf));
    }

    /// <summary>A text as one cell of a line.</summary>
    public static string Escaped(string text) => text.AsSpan().ContainsAny(",\"\r\n")
        ? $"\"{Inert(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\""
        : Inert(text);

    /// <summary>A row for each sample, with the metrics from the warm-up to its time.</summary>
    public static string OfSamples(FinishedRun run)
    {
        string[] headers = ["time", .. run.Result.Metrics.Select(metric => metric.Name)];
        return Text(headers, run.Result.Samples.Select(sample => (string[])
        [
            Cell(run.Scenario.Model.Time.ToTime(sample.Time)),
            .. sample.Metrics.Select(metric => Cell(metric.Estimate.Value)),
        ]));
    }

    public static string Cell(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";

    public static string Cell(bool? flag) => flag switch { true => "true", false => "false", null => "" };

    public static string Text(string[] headers, IEnumerable<string[]> rows)
    {
        using SepWriter writer = Options.ToText();
        Write(writer, headers, rows);
        return writer.ToString();
    }

    static void Write(SepWriter writer, string[] headers, IEnumerable<string[]> rows)
    {
        foreach (string[] cells in rows.Prepend(headers))
        {
            using SepWriter.Row row = writer.NewRow();
            foreach ((int column, string cell) in cells.Index()) row[column].Set(Inert(cell));
        }
    }

    static string[] MetricRow(Metric metric) =>
    [
        metric.Name,
        Cell(metric.Estimate.Value),
        Cell(metric.Estimate.Low),
        Cell(metric.Estimate.High),
        Cell(metric.IsTrusted),
    ];

    /// <summary>A spreadsheet would take a name that starts with one of these for a formula.</summary>
    static string Inert(string cell)
    {
        bool startsLikeFormula = cell is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
        return startsLikeFormula && !double.TryParse(cell, CultureInfo.InvariantCulture, out _) ? $"'{cell}" : cell;
    }
}
