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
        console.WriteLine($"{run.Scenario.ModelName}, seed {run.Scenario.Model.Seed}: {run.Status}{Extent(run)}");
        WriteInputs(console, run.Scenario);
        console.WriteTable(["metric", "value", "95% interval"], result.Metrics.Take(MostRows).Select(Row));
        int leftOut = result.Metrics.Count - MostRows;
        if (leftOut > 0)
            console.WriteLine($"... and {Count(leftOut)} more metrics, which --json and --out give in full.");
        foreach ((string file, long rows) in run.Records)
            console.WriteLine($"Rows in {Path.Combine(run.RecordsFolder, file)}: {Count(rows)}");
        foreach (string note in run.Notes) console.WriteLine($"Note: {note}");
        bool choseWarmup = run.Scenario.Resolved.Entries.GetValueOrDefault("warmup") is TextNode;
        if (choseWarmup && result.Protocol.WarmupUse != WarmupUse.Never)
            console.WriteLine($"warm-up chosen: {Number(run.Scenario.Model.Time.ToTime(run.Scenario.Model.Warmup))}");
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
                + $"least lookahead {Number(run.Scenario.Model.Time.ToTime(least))}");
        }
    }

    public static void WriteInputs(IAnsiConsole console, Scenario scenario)
    {
        foreach (DataSummary input in scenario.Inputs)
            console.WriteLine(InputLine(input.File, input.Column, input.Describe()));
    }

    public static string InputLine(string file, string? column, string summary) =>
        $"Read {file}{(string.IsNullOrEmpty(column) ? "" : $" (column {column})")}: {summary}.";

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
            null => $" at time {Number(run.Reached)}",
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

    static string[] Row(Metric metric) =>
    [
        metric.Name,
        metric is { IsCount: true, Estimate.Value: { } count } ? Count(count) : Number(metric.Estimate.Value),
        Interval(metric.Estimate.Low, metric.Estimate.High, metric.IsTrusted),
    ];
}
