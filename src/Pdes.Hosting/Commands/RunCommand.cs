using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

sealed class RunCommand(ScenarioRequest request, RunRequest how, CheckpointRequest checkpoints) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        LoadedScenario loaded = rank.Load(request);
        RunOptions options = how.For(loaded.Scenario.Model);
        using CheckpointFolder? folder = checkpoints.Folder is { } path ? OpenEmpty(rank, path) : null;
        return RunAndShow(rank, loaded, options, folder, checkpoints.EverySeconds);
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
        Resumption? resumption = null)
    {
        CheckpointKeeper? keeper = folder is null ? null : new(folder, everySeconds, loaded.Packed, options, rank.Log);
        if (rank.Simulate(loaded.Scenario, options, keeper, resumption) is not { } run) return ExitCode.Completed;

        ResultFile[] Tables() =>
        [
            new("metrics.csv", stream => CsvTable.WriteMetrics(stream, run.Result.Metrics)),
            ResultFile.Of("timeseries.csv", options.SampleEvery is null ? null : CsvTable.OfSamples(run)),
        ];
        rank.Deliver("result.json", json => ResultJson.Write(json, run), text => ResultTable.Write(text, run), Tables);
        if (run.Result.Completed) return ExitCode.Completed;
        if (keeper is { HasFailed: true })
        {
            rank.Log.Error("The run was stopped, and where it stood could not be saved.");
            return ExitCode.Failed;
        }

        if (folder is { HoldsAny: true }) rank.Log.Information("Go on with: resume {Folder:l}", folder.Location);
        return ExitCode.Stopped;
    }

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
