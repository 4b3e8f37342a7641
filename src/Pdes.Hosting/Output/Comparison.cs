using System.Text.Json;
using Spectre.Console;

namespace Pdes.Hosting.Output;

/// <summary>Runs of one scenario under several protocols, the sequential one first.</summary>
sealed class Comparison(List<FinishedRun> runs)
{
    /// <summary>Below this, a run's time is mostly that of compiling its code and touching its memory.</summary>
    public const double LeastTimedSeconds = 0.1;

    public static string TooShort =>
        $"Speed-up over sequential is shown only for runs of at least {LeastTimedSeconds} s. Raise 'end' to time them.";

    public bool Completed => runs.TrueForAll(run => run.Result.Completed);

    public List<FinishedRun> Dissenters => runs.FindAll(Differs);

    /// <summary>Null if either run was too short to time.</summary>
    public static double? SpeedUp(double sequentialSeconds, double seconds) =>
        Math.Min(sequentialSeconds, seconds) < LeastTimedSeconds ? null : sequentialSeconds / seconds;

    public void WriteTable(IAnsiConsole console)
    {
        ResultTable.WriteInputs(console, runs[0].Scenario);
        console.WriteTable(
            ["protocol", "digest", "answer", "seconds", "events/s", "speed-up", "overhead"], runs.Select(Row));
        if (runs.Exists(run => run.Result.RunSeconds < LeastTimedSeconds)) console.WriteLine(TooShort);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("format", ResultJson.Format);
        json.WriteString("status", Completed ? "completed" : "stopped");
        json.WriteBoolean("agree", Dissenters.Count == 0);
        json.WriteStartArray("results");
        foreach (FinishedRun run in runs) ResultJson.Write(json, run);
        json.WriteEndArray();
        json.WriteEndObject();
    }

    string[] Row(FinishedRun run) =>
    [
        run.Result.Protocol.Name,
        run.Digest,
        Verdict(run),
        $"{run.Result.RunSeconds:0.000}",
        run.Result.RunSeconds < LeastTimedSeconds ? "" : Numerals.Number(Math.Round(run.EventsPerSecond)),
        run.Result.Completed ? $"{SpeedUp(runs[0].Result.RunSeconds, run.Result.RunSeconds):0.00}" : "",
        run.Result.Overheads,
    ];

    string Verdict(FinishedRun run)
    {
        if (!run.Result.Completed) return "stopped";
        if (run == runs[0]) return "reference";
        return Differs(run) ? "DIFFERS" : "same";
    }

    bool Differs(FinishedRun run) => run.Result.Completed && !run.Result.HasSameAnswerAs(runs[0].Result);
}
