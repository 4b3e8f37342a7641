using static Pdes.Hosting.Output.CsvTable;

namespace Pdes.Hosting.Reports;

/// <summary>The CSV files of one run.</summary>
static class RunFiles
{
    static readonly string[] OfEstimate = ["value", "low", "high", "trusted"];

    public static string[] OfPeriod => ["place", "from", "to", "measure", .. OfEstimate];

    /// <param name="samples">Each time with the metrics from the warm-up to it; null if none were asked for.</param>
    public static ResultFile[] Of(
        Result result, IEnumerable<(double Time, IReadOnlyList<Metric> Metrics)>? samples, RepeatTable? repeats) =>
    [
        CsvTable.File("metrics.csv", ["metric", .. OfEstimate], result.Metrics.Select(RowOf)),
        CsvTable.File("curves.csv", ["curve", "x_label", "x", "y"], result.Series.SelectMany(RowsOf)),
        CsvTable.File(
            "periods.csv",
            OfPeriod,
            result.Periods.Count == 0 ? null : result.Periods.Select(RowOf)),
        CsvTable.File(
            "timeseries.csv",
            samples is null ? [] : ["time", .. result.Metrics.Select(metric => metric.Name)],
            samples?.Select(sample => (string[])[Cell(sample.Time), .. sample.Metrics.Select(ValueOf)])),
        CsvTable.File("repeats.csv", ["run", .. repeats?.Metrics ?? []], repeats?.Rows.Select(RowOf)),
    ];

    public static string[] RowOf(PeriodValue period) =>
        [period.Place, Cell(period.From), Cell(period.To), .. RowOf(period.Measure)];

    static string[] RowOf(RepeatRow run) =>
        [Cell(run.Run), .. run.Values.Select(value => double.IsNaN(value) ? "" : Cell(value))];

    static string ValueOf(Metric metric) => Cell(metric.Estimate.Value);

    static string[] RowOf(Metric metric) =>
        [metric.Name, ValueOf(metric), Cell(metric.Estimate.Low), Cell(metric.Estimate.High), Cell(metric.IsTrusted)];

    static IEnumerable<string[]> RowsOf(Series curve) =>
        curve.X.Zip(curve.Y, (x, y) => (string[])[curve.Name, curve.XLabel, Cell(x), Cell(y)]);
}
