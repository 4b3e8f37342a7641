using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;
using Spectre.Console;
using Grid = Pdes.Hosting.Documents.Grid;
using Status = Pdes.Hosting.Results.Status;

namespace Pdes.Hosting.Studies.Compare;

/// <summary>Runs of one scenario under several protocols, the sequential one first.</summary>
sealed record Comparison(Status Status, bool Agree, IReadOnlyList<Result> Results) : Saved
{
    /// <summary>Below this, a run's time is mostly that of compiling its code and touching its memory.</summary>
    const double LeastTimedSeconds = 0.1;

    static readonly Figure[] Counts =
        [Figure.NullMessages, new("windows"), new("gvt_rounds"), Figure.Rollbacks, Figure.Stragglers];

    static string TooShort =>
        $"Speed-up over sequential is shown only for runs of at least {LeastTimedSeconds} s. Raise 'end' to time them.";

    bool HasShortRun => Results.Any(result => result.Engine.RunSeconds < LeastTimedSeconds);

    public static Comparison Of(List<Result> results) =>
        new(results[^1].Status, Agree: !results.Exists(result => Differs(result, results[0])), results);

    /// <summary>Null if either run was too short to time.</summary>
    public static double? SpeedUp(double sequentialSeconds, double seconds) =>
        Math.Min(sequentialSeconds, seconds) < LeastTimedSeconds ? null : sequentialSeconds / seconds;

    public IEnumerable<string> Dissenters() =>
        Results.Where(result => Differs(result, Results[0])).Select(result => result.Protocol);

    public void WriteTable(IAnsiConsole console)
    {
        foreach (InputResult input in Results[0].Inputs) console.WriteLine(input.Line());
        console.WriteTable(
            ["protocol", "digest", "answer", "seconds", "events/s", "speed-up", "overhead"], Results.Select(RowOf));
        if (HasShortRun) console.WriteLine(TooShort);

        string[] RowOf(Result result) =>
        [
            result.Protocol,
            result.Digest,
            Verdict(result),
            $"{result.Engine.RunSeconds:0.000}",
            result.Engine is { RunSeconds: >= LeastTimedSeconds, EventsPerSecond: var rate }
                ? Numerals.Number(Math.Round(rate))
                : "",
            $"{SpeedUpOf(result):0.00}",
            result.Engine.Overheads,
        ];
    }

    public IEnumerable<Block> Blocks()
    {
        string setting = $"on model {Results[0].Model}, with {Results[0].Engine.PerRank.Count} ranks";
        yield return new Answer("The exact protocols", Agree ? "agree" : "DIFFER", setting);
        foreach (Prose input in Shown.Inputs(Results)) yield return input;
        if (HasShortRun) yield return new Prose(TooShort);
        IEnumerable<(string, double)> timed =
            from result in Results
            let speedUp = SpeedUpOf(result)
            where speedUp is not null
            select (result.Protocol, speedUp.Value);
        if (Bars.Of("Speed-up over sequential", "speed-up", [.. timed]) is { } bars) yield return bars;
        string[] headers = ["protocol", "digest", "seconds", .. Counts.Select(count => count.Name)];
        yield return new Grid(headers, [.. Results.Select(RowOf)]);

        static string[] RowOf(Result result)
        {
            Figures figures = result.Engine.Figures;
            string Cell(Figure count) => figures.Present.Contains(count) ? Numerals.Count(figures[count]) : "";
            return [result.Protocol, result.Digest, $"{result.Engine.RunSeconds:0.000}", .. Counts.Select(Cell)];
        }
    }

    static bool Differs(Result result, Result reference) =>
        result.Status == Status.Completed && !result.HasSameAnswerAs(reference);

    double? SpeedUpOf(Result result) =>
        result.Status == Status.Completed ? SpeedUp(Results[0].Engine.RunSeconds, result.Engine.RunSeconds) : null;

    string Verdict(Result result)
    {
        if (result.Status != Status.Completed) return "stopped";
        if (ReferenceEquals(result, Results[0])) return "reference";
        return Differs(result, Results[0]) ? "DIFFERS" : "same";
    }
}
