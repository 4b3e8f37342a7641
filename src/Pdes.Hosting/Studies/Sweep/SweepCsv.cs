using Pdes.Hosting.Reports;
using static Pdes.Hosting.Output.CsvTable;

namespace Pdes.Hosting.Studies.Sweep;

/// <summary>One row a point: its keys, each metric with its interval, its digest, and what to trust.</summary>
static class SweepCsv
{
    public static ResultFile Of(SweepResult sweep)
    {
        Metric[] columns = [.. sweep.Points.SelectMany(point => point.Brief.Metrics).DistinctBy(metric => metric.Name)];
        string[] estimates = [.. columns.Where(column => !column.IsCount).Select(column => column.Name)];
        string[] headers =
        [
            .. sweep.Keys,
            .. columns.SelectMany(column => For(column, [column.Name, $"{column.Name}_low", $"{column.Name}_high"])),
            "digest",
            .. estimates.Select(name => $"{name}_trusted"),
            "notes",
            .. sweep.HasGoals ? ["goals"] : (string[])[],
        ];
        IEnumerable<string[]> rows = sweep.Points
            .Select(point => Row(point.Values, point.Brief, point.Brief.Notes))
            .Concat(sweep.FailedPoints.Select(point => Row(point.Values, result: null, [point.Reason])));
        return CsvTable.File("sweep.csv", headers, rows);

        string[] Row(string[] values, Result? result, IEnumerable<string> notes)
        {
            Dictionary<string, Metric> byName = (result?.Metrics ?? []).ToDictionary(metric => metric.Name);
            string[] CellsOf(Estimate? estimate) => [Cell(estimate?.Value), Cell(estimate?.Low), Cell(estimate?.High)];
            return
            [
                .. values,
                .. columns.SelectMany(column => For(column, CellsOf(byName.GetValueOrDefault(column.Name)?.Estimate))),
                result?.Digest ?? "",
                .. estimates.Select(name => Cell(byName.GetValueOrDefault(name)?.IsTrusted)),
                string.Join(' ', notes),
                .. sweep.HasGoals ? [result?.VerdictText() ?? ""] : (string[])[],
            ];
        }
    }

    /// <summary>A row for each measure of each period at each point.</summary>
    public static ResultFile OfPeriods(SweepResult sweep) => CsvTable.File(
        "sweep-periods.csv",
        [.. sweep.Keys, .. RunFiles.OfPeriod],
        Array.Exists(sweep.Points, point => point.HasPeriods)
            ? sweep.Points.SelectMany(point => point.Result.Periods, (point, period) =>
                (string[])[.. point.Values, .. RunFiles.RowOf(period)])
            : null);

    /// <summary>Of the cells for a value and its interval, a count has only the first.</summary>
    static string[] For(Metric column, string[] cells) => column.IsCount ? cells[..1] : cells;
}
