using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using Pdes.Statistics;
using Pdes.TimeParallel;
using Spectre.Console;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Output;

/// <summary>One run's result, for people.</summary>
static class ResultTable
{
    const int MostRows = 240;

    public static void Write(IAnsiConsole console, FinishedRun run)
    {
        RunResult result = run.Result;
        TimeFormat times = run.Times;
        console.WriteLine($"{run.Scenario.ModelName}, seed {run.Scenario.Model.Seed}: {run.Status}{Extent(run)}");
        WriteInputs(console, run.Scenario);
        WriteHighlights(console, run);
        IEnumerable<string[]> metricRows = result.Metrics.Take(MostRows).Select(metric => Row(metric, times));
        console.WriteTable(["metric", "value", "95% interval"], metricRows);
        int leftOut = result.Metrics.Count - MostRows;
        if (leftOut > 0)
            console.WriteLine($"... and {Count(leftOut)} more metrics, which --json and --out give in full.");
        var periods = new PeriodReport(result.Periods.Select(PeriodRow.Of), times);
        new Document("Periods", periods.ForTerminal()).WriteText(console);
        foreach ((string file, long rows) in run.Records)
            console.WriteLine($"Rows in {Path.Combine(run.RecordsFolder, file)}: {Count(rows)}");
        foreach (string note in run.Notes) console.WriteLine($"Note: {note}");
        bool choseWarmup = run.Scenario.Resolved.Entries.GetValueOrDefault("warmup") is TextNode;
        if (choseWarmup && result.Protocol.WarmupUse != WarmupUse.Never)
            console.WriteLine($"warm-up chosen: {TimeText(run, run.Scenario.Model.Warmup)}");
        if (result.Findings is { BearsOnAnswer: true }) WriteFindings(console, run);

        console.WriteLine($"digest {run.Digest}");
        console.WriteLine(SpeedLine(run));
        if (result.Overheads.Length > 0) console.WriteLine(result.Overheads);
        if (result.Findings is { BearsOnAnswer: false }) WriteFindings(console, run);
        if (result.Partition is { LeastLookahead: { } least } partition)
        {
            console.WriteLine(
                $"{Names.Kebab(partition.Kind)} partition: {Count(partition.CutLinks)} links cut, "
                + $"imbalance {partition.Imbalance:0.00}, "
                + $"least lookahead {TimeText(run, least)}");
        }
    }

    public static void WriteInputs(IAnsiConsole console, Scenario scenario)
    {
        foreach (DataSummary input in scenario.Inputs)
            console.WriteLine(InputLine(input.File, input.Column, input.Describe()));
    }

    public static string InputLine(string file, string? column, string summary) =>
        $"Read {file}{(string.IsNullOrEmpty(column) ? "" : $" (column {column})")}: {summary}.";

    static void WriteHighlights(IAnsiConsole console, FinishedRun run)
    {
        RunResult result = run.Result;
        if (result.Highlights.Count == 0) return;
        string[] RowOf(string name) => Row(result.Metrics.First(metric => metric.Name == name), run.Times);
        console.WriteTable(["in short", "value", "95% interval"], result.Highlights.Select(RowOf));
    }

    static string TimeText(FinishedRun run, long ticks) => run.Times.Text(run.Scenario.Model.Time.ToTime(ticks));

    static void WriteFindings(IAnsiConsole console, FinishedRun run)
    {
        foreach (string line in run.Result.Findings!.Describe(run.Result.Figures, run.Scenario.Model.Time))
            console.WriteLine(line);
    }

    static string Extent(FinishedRun run)
    {
        if (run.Scenario.Model is RealizationModel) return "";
        return run.Result.Repeats switch
        {
            null => $" at time {run.Times.Text(run.Reached)}",
            1 => " after 1 run",
            { } repeats => $" after {Count(repeats)} runs, whose counts are summed",
        };
    }

    static string SpeedLine(FinishedRun run)
    {
        RunResult result = run.Result;
        string kind = run.Transport == "mpi" ? "MPI rank" : "thread";
        string ranks = result.Ranks.Count == 1 ? $"1 {kind}" : $"{result.Ranks.Count} {kind}s";
        return $"{result.Protocol} on {ranks}: {Count(result.Figures[Figure.Events])} events "
            + $"in {result.RunSeconds:0.000} s, {run.EventsPerSecond / 1e6:0.0} million a second";
    }

    static string[] Row(Metric metric, TimeFormat times)
    {
        Estimate estimate = metric.Estimate;
        Scale scale = metric.IsTime ? times.ScaleFor(estimate.Value) : Scale.Plain;
        string value = metric.IsCount && estimate.Value is { } count ? Count(count) : scale.Text(estimate.Value);
        return [metric.Name, value, scale.IntervalText(estimate.Low, estimate.High, metric.IsTrusted)];
    }
}
