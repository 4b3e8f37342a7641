using Pdes.Hosting.Documents;
using Pdes.TimeParallel;
using Spectre.Console;
using static Pdes.Wording.Numerals;

namespace Pdes.Hosting.Reports;

/// <summary>One run's result in the terminal.</summary>
/// <param name="recordsFolder">What the paths of its records start from.</param>
sealed class ResultTable(Result result, FinishedRun finished, string recordsFolder)
{
    const int MostRows = 240, MostRanked = 3;

    readonly TimeFormat times = result.Times();
    readonly Model model = finished.Scenario.Model;

    string Extent => result.Repeats switch
    {
        _ when model is RealizationModel => "",
        null => $" at time {times.Text(result.TimeReached)}",
        1 => " after 1 run",
        { } repeats => $" after {Count(repeats)} runs, whose counts are summed",
    };

    public void Write(IAnsiConsole console)
    {
        console.WriteLine($"{result.Model}, seed {model.Seed}: {Names.Snake(result.Status)}{Extent}");
        foreach (InputResult input in result.Inputs) console.WriteLine(input.Line());
        new Document("Result", [.. Tables()]).WriteText(console);
        foreach (string line in ClosingLines()) console.WriteLine(line);
    }

    IEnumerable<Block> Tables()
    {
        if (result.Highlights.Count > 0)
            yield return Shown.Table("in short", result.Highlights.Select(name => result.Find(name)!), times);
        yield return Shown.Table("metric", result.Metrics.Take(MostRows), times);
        int leftOut = result.Metrics.Count - MostRows;
        if (leftOut > 0)
            yield return new Prose($"... and {Count(leftOut)} more metrics, which --json and --out give in full.");
        foreach (Block block in new PeriodReport(result.Periods, times).ForTerminal()) yield return block;
        if (result.Goals.Count > 0) yield return GoalWords.For(result).Table(result.Goals);
    }

    IEnumerable<string> ClosingLines()
    {
        RunResult run = finished.Run;
        foreach ((string title, string measure, IReadOnlyList<RankedItem> items) in result.Rankings)
        {
            IEnumerable<string> first = items.Take(MostRanked).Select(item => $"{item.Label} ({Roughly(item.Value)})");
            yield return $"{title}, by {measure}: {string.Join(", ", first)}";
        }

        foreach ((string file, long rows) in result.Records)
            yield return $"Rows in {Path.Combine(recordsFolder, file)}: {Count(rows)}";
        foreach (string note in result.Notes) yield return $"Note: {note}";
        if (result.Goals.Count > 0) yield return GoalWords.For(result).Verdict(result.Goals);
        bool choseWarmup = result.Scenario.Entries.GetValueOrDefault("warmup") is TextNode;
        if (choseWarmup && run.Protocol.WarmupUse != WarmupUse.Never)
            yield return $"warm-up chosen: {times.Text(result.Warmup)}";

        IEnumerable<string> findings = run.Findings?.Describe(run.Figures, model.Time) ?? [];
        bool bearOnAnswer = run.Findings is { BearsOnAnswer: true };
        foreach (string line in bearOnAnswer ? findings : []) yield return line;
        yield return $"digest {result.Digest}";
        yield return SpeedLine(result.Engine);
        if (result.Engine.Overheads.Length > 0) yield return result.Engine.Overheads;
        foreach (string line in bearOnAnswer ? [] : findings) yield return line;
        if (result.Engine.Partition is { LeastLookahead: { } least } partition)
        {
            yield return $"{partition.Name} partition: {Count(partition.CutLinks)} links cut, "
                + $"imbalance {partition.Imbalance:0.00}, least lookahead {times.Text(least)}";
        }

        foreach (string line in new RankTimes(result, times).Lines()) yield return line;
    }

    string SpeedLine(EngineResult engine)
    {
        string kind = result.Transport == "mpi" ? "MPI rank" : "thread";
        string ranks = engine.PerRank.Count == 1 ? $"1 {kind}" : $"{engine.PerRank.Count} {kind}s";
        return $"{result.Protocol} on {ranks}: {Count(engine.Figures[Figure.Events])} events "
            + $"in {engine.RunSeconds:0.000} s, {engine.EventsPerSecond / 1e6:0.0} million a second";
    }
}
