using Pdes.Engines.Segments;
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
        string ranks = $"{result.Ranks.Count} {(run.Transport == "mpi" ? "MPI rank" : "thread")}{(result.Ranks.Count == 1 ? "" : "s")}";
        console.WriteLine($"{run.Scenario.ModelName}, seed {run.Scenario.Model.Seed}: {run.Status}{Extent(run)}");
        WriteInputs(console, run.Scenario);
        console.WriteTable(["metric", "value", "95% interval"], result.Metrics.Take(MostRows).Select(Row));
        if (result.Metrics.Count > MostRows) console.WriteLine($"... and {Count(result.Metrics.Count - MostRows)} more metrics, which --json and --out give in full.");
        foreach (string note in run.Notes) console.WriteLine($"Note: {note}");
        if (run.Scenario.Resolved.Entries.GetValueOrDefault("warmup") is TextNode && result.Findings.Recurrence is null)
            console.WriteLine($"warm-up chosen: {Number(run.Scenario.Model.Time.ToTime(run.Scenario.Model.Warmup))}");
        if (result.Findings.Recurrence is { Matching: var matching } recurrence)
        {
            string others = matching.States.Length > 1 ? $" and {matching.States.Length - 1} more" : "";
            console.WriteLine($"matching state: {matching.Describe(matching.States[0])}{others}, {(matching.IsExact ? "an exact" : "an approximate")} match");
            console.WriteLine($"it recurs every {Number((double)recurrence.Arrivals / Math.Max(1, recurrence.Visits.Sum()))} arrivals; "
                + $"a segment overshoots by {Number(run.Overshoot)} {(recurrence.CountsArrivals ? "arrivals" : "in time")}");
        }

        console.WriteLine($"digest {run.Digest}");
        console.WriteLine($"{Names.Kebab(result.Protocol)} on {ranks}: {Count(result.Figures[Figure.Events])} events in {result.RunSeconds:0.000} s, {run.EventsPerSecond / 1e6:0.0} million a second");
        if (Overheads(result) is { Length: > 0 } overheads) console.WriteLine(overheads);
        if (result.Findings.Horizon is { } horizon)
            console.WriteLine($"time horizon: speed {horizon.Speed:0.000}, squared width {Number(horizon.WidthSquared)}, q = {1 / (1 + result.Figures.MeanRollbackLength):0.00}");
        if (result.Partition is { LeastLookahead: { } least } partition)
        {
            console.WriteLine($"{Names.Kebab(partition.Kind)} partition: {Count(partition.CutLinks)} links cut, imbalance {partition.Imbalance:0.00}, "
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

    /// <summary>What the protocol spent on keeping the ranks in step.</summary>
    public static string Overheads(RunResult result)
    {
        Figures figures = result.Figures;
        return result.Protocol switch
        {
            Protocol.Relaxation => $"relaxation passes: {figures[Figure.MaxRelaxationPasses]} at most, {Count(figures[Figure.RepeatedCells])} cells repeated",
            _ when result.Findings.Lines is { } lines =>
                $"null messages: {Count(lines.Nulls)} (the formula gives {Count(lines.Predicted)}), {Number((double)lines.Nulls / Math.Max(1, lines.ProcessCount))} an LP, "
                + $"{Number((double)lines.Nulls / Math.Max(1, lines.Lines.Length))} a line, overhead index {lines.OverheadIndex:0.000}",
            Protocol.NullMessage or Protocol.LookaheadEit => $"null messages: {Count(figures[Figure.NullMessages])}",
            Protocol.Window => $"windows: {Count(figures[Figure.Windows])}",
            Protocol.TimeWarp => $"efficiency {figures.Efficiency:0.0%}, rollbacks: {Count(figures[Figure.Rollbacks])} of {figures.MeanRollbackLength:0.0} events",
            Protocol.Lookback or Protocol.HybridLookback => $"GVT rounds: {Count(figures[Figure.Windows])}, stragglers: {Count(figures[Figure.Stragglers])}",
            Protocol.LookbackEit => $"null messages: {Count(figures[Figure.NullMessages])}, stragglers: {Count(figures[Figure.Stragglers])}",
            Protocol.RecurrentState or Protocol.Replications => $"segments: {Count(figures[Figure.Segments])}",
            _ => "",
        };
    }

    static string Extent(FinishedRun run) =>
        run.Scenario.Model is RealizationModel ? ""
        : run.Result.Repeats == 1 ? " after 1 run"
        : run.Result.Repeats is { } repeats ? $" after {Count(repeats)} runs, whose counts are summed"
        : $" at time {Number(run.Reached)}";

    static string[] Row(Metric metric) =>
    [
        metric.Name,
        metric is { IsCount: true, Estimate.Value: { } count } ? Count(count) : Number(metric.Estimate.Value),
        Interval(metric.Estimate.Low, metric.Estimate.High, metric.IsTrusted),
    ];
}
