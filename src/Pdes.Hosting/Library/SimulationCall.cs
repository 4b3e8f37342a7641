using System.Diagnostics;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;
using Serilog.Core;

namespace Pdes.Hosting.Library;

/// <summary>One call of <see cref="Simulator.Simulate"/>: what each rank does in it.</summary>
sealed class SimulationCall(
    ScenarioSource source, SimulationOptions options, ScenarioLoader loader, CancellationToken cancellation)
    : IRunObserver
{
    readonly Stopwatch wall = Stopwatch.StartNew();

    public SimulationOptions Options => options;

    public CancellationToken Cancellation => cancellation;

    public bool WantsStop => cancellation.IsCancellationRequested || wall.Elapsed >= options.MaxWall;

    public void Printed(string line) => options.Print?.Invoke(line);

    /// <summary>Collective. Returns the result's JSON on rank 0, and nothing elsewhere.</summary>
    public byte[] Run(ITransport transport, string transportName)
    {
        cancellation.ThrowIfCancellationRequested();
        Scenario scenario = loader.Share(transport, transport.OnRoot(() => source.Read(loader))).Scenario;
        RunOptions how = options.ToRunOptions();
        using OutputFolder? folder = OpenRecordsFolder(scenario.Model, how, transport);
        using Recorder? recorder =
            folder is null ? null : Recorder.Open(scenario.Model, how, folder, saved: null, transport);
        RunResult? result = Simulation.Run(scenario.Model, how, transport, this, recorder: recorder);
        cancellation.ThrowIfCancellationRequested();
        if (result is null) return [];

        recorder?.Folder.Place([.. recorder.Files]);
        var run = new FinishedRun(scenario, result, transportName) { Records = [.. recorder?.Counts ?? []] };
        using var json = new MemoryStream();
        ResultJson.WriteTo(json, writer => ResultJson.Write(writer, run));
        return json.ToArray();
    }

    /// <summary>Collective. Only rank 0's scenario is read, so another rank would get a wrong answer.</summary>
    public void RefuseUnlikeCalls(ITransport transport)
    {
        string call = $"{options.Shared}\n{source}";
        long hash = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(call.AsSpan()));
        if (transport.FromRoot(hash) == hash) return;
        throw new SimulationInputException(
            $"Rank {transport.Rank} asks for another scenario or other options than rank 0. "
            + "Every rank must make the same calls, so give any random search one seed.");
    }

    OutputFolder? OpenRecordsFolder(Model model, RunOptions how, ITransport transport)
    {
        if (options.RecordsFolder is not { } path) return null;
        if (Recorder.Obstacle(model, how, "RecordsFolder") is { } unfit) throw AgreedFailureException.BadInput(unfit);
        return OutputFolder.Open(path, $"RecordsFolder '{path}'", () => Logger.None, transport);
    }
}
