using System.Text.Json;
using Spectre.Console;

namespace Pdes.Hosting.Output;

/// <summary>Runs of one scenario under several protocols, the sequential one first.</summary>
sealed class Comparison(List<FinishedRun> runs)
{
    public bool Completed => runs.TrueForAll(run => run.Result.Completed);

    public List<FinishedRun> Dissenters => runs.FindAll(Differs);

    public void WriteTable(IAnsiConsole console)
    {
        ResultTable.WriteInputs(console, runs[0].Scenario);
        console.WriteTable(
            ["protocol", "digest", "answer", "seconds", "events/s", "speed-up", "overhead"], runs.Select(Row));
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
        Numerals.Number(Math.Round(run.EventsPerSecond)),
        run.Result.Completed ? $"{runs[0].Result.RunSeconds / run.Result.RunSeconds:0.00}" : "",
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
