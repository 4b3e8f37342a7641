using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;

namespace Pdes.Hosting.Commands;

sealed class RunCommand(ScenarioRequest request, RunRequest how, CheckpointRequest checkpoints) : ICommand
{
    const string Result = "result.json";

    public bool KeepsRecords { get; init; }

    public ExitCode Run(RankSession rank)
    {
        LoadedScenario loaded = rank.Load(request);
        RunOptions options = how.For(loaded.Scenario.Model);
        using Recorder? recorder = KeepsRecords
            ? Recorder.Open(loaded.Scenario.Model, options, rank.Folder!, saved: null, rank.Transport)
            : null;
        using CheckpointFolder? folder = checkpoints.Folder is { } path ? OpenEmpty(rank, path) : null;
        return RunAndShow(rank, loaded, options, folder, checkpoints.EverySeconds, recorder);
    }

    /// <summary>Collective. A folder for a run's checkpoints, which must not hold another run's.</summary>
    public static CheckpointFolder OpenEmpty(RankSession rank, string path) =>
        rank.OnRoot(() => ClaimEmpty(path)) ?? new(path);

    /// <summary>Collective.</summary>
    public static ExitCode RunAndShow(
        RankSession rank,
        LoadedScenario loaded,
        RunOptions options,
        CheckpointFolder? folder,
        double everySeconds,
        Recorder? recorder,
        Resumption? resumption = null)
    {
        CheckpointKeeper? keeper = folder is null
            ? null
            : new(folder, everySeconds, loaded.Packed, options, rank.Log) { Recorder = recorder };
        FinishedRun? run = rank.Simulate(loaded.Scenario, options, keeper, resumption, recorder);
        if (run is null) return ExitCode.Completed;

        run = run with { Records = [.. recorder?.Counts ?? []], RecordsFolder = recorder?.Folder.Location ?? "" };
        Show(rank, run, options, recorder);
        if (run.Result.Completed) return ExitCode.Completed;
        if (keeper is { HasFailed: true })
        {
            rank.Log.Error("The run was stopped, and where it stood could not be saved.");
            return ExitCode.Failed;
        }

        if (folder is { HoldsAny: true }) rank.Log.Information("Go on with: resume {Folder:l}", folder.Location);
        return ExitCode.Stopped;
    }

    static void Show(RankSession rank, FinishedRun run, RunOptions options, Recorder? recorder)
    {
        IReadOnlyList<PeriodValue> periods = run.Result.Periods;

        // A run that resumes without --out goes on with the records where they are.
        if (rank.Folder is null && recorder is not null)
            recorder.Folder.Place([.. recorder.Files], [Result, OutputFolder.Page, .. Sums().Select(sum => sum.Name)]);
        rank.Deliver(Result, json => ResultJson.Write(json, run), text => ResultTable.Write(text, run), Tables);

        ResultFile[] Tables() => [.. Sums(), .. recorder?.Files ?? run.Scenario.Model.Tables.Select(AbsentRecords)];

        ResultFile[] Sums() =>
        [
            new("metrics.csv", stream => CsvTable.WriteMetrics(stream, run.Result.Metrics)),
            new("curves.csv", stream => CsvTable.WriteCurves(stream, run.Curves)),
            new("periods.csv", periods.Count == 0 ? null : stream => CsvTable.WritePeriods(stream, periods)),
            ResultFile.Of("timeseries.csv", options.SampleEvery is null ? null : CsvTable.OfSamples(run)),
        ];
    }

    static ResultFile AbsentRecords(RecordShape table) => new(RecordFile.NameOf(table.Name), Write: null);

    static CheckpointFolder ClaimEmpty(string path)
    {
        if (OutputFolder.Obstacle(path) is { } problem) throw new BadInputException($"--checkpoint {path}: {problem}");
        var folder = new CheckpointFolder(path);
        folder.Claim();
        if (!folder.HoldsAny) return folder;
        folder.Dispose();
        throw new BadInputException($"--checkpoint {path}: it holds a checkpoint already. "
            + $"Go on from that with 'resume {path}', or choose another folder.");
    }
}
