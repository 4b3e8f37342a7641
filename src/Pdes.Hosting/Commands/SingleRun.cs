using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Commands;

/// <summary>What <c>run</c> and <c>resume</c> have in common.</summary>
sealed class SingleRun(RankSession rank, Presenter presenter, double checkpointSeconds)
{
    public static SavedKind Kind { get; } =
        SavedKind.Of<Result>(
            "result.json",
            result => result.Title ?? $"A run of the {result.Model} model",
            result => new RunReport(result).Blocks());

    public Goals Goals { get; init; } = new([], InEveryPeriod: false);

    /// <summary>Collective. A folder for a run's checkpoints, which must not hold another run's.</summary>
    public CheckpointFolder OpenEmpty(string path) => rank.Transport.OnRoot(() => ClaimEmpty(path)) ?? new(path);

    /// <summary>Collective.</summary>
    public ExitCode RunAndShow(LoadedScenario loaded, RunSpec spec, CheckpointFolder? folder)
    {
        CheckpointKeeper? keeper = folder is null
            ? null
            : new(folder, checkpointSeconds, loaded.Parts, spec.Options, rank.Log) { Records = spec.Records };
        RunOptions options = spec.Options with { KeepsEachRun = rank.Folder is not null };
        if (rank.Simulate(spec with { Options = options, Checkpoints = keeper }) is not { } finished)
            return ExitCode.Completed;

        Show(finished, spec);
        if (finished.Run.Completed) return ExitCode.Completed;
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

    void Show(FinishedRun finished, RunSpec spec)
    {
        Model model = spec.Scenario.Model;
        Result result = Goals.Judge(finished.ToResult());
        var samples = finished.Run.Samples.Select(sample => (model.Time.ToTime(sample.Time), sample.Metrics));
        ResultFile[] sums = rank.Folder is null && spec.Records is null
            ? []
            : RunFiles.Of(result, spec.Options.SampleEvery is null ? null : samples, finished.Run.EachRun);

        ResultFile[] tables = [.. ReportTables.FilesOf(model, finished.Run.Tables, [.. spec.Records?.Files ?? []])];
        if (rank.Folder is not null && spec.Records is null) WarnOfRowsLeftOut(model);

        // A run that resumes without --out goes on with the records where they are.
        if (rank.Folder is null && spec.Records is { } kept)
        {
            ResultFile[] present = Array.FindAll(tables, file => file.Exists);
            kept.Folder.Place(present, [Kind.File, OutputFolder.Page, .. sums.Select(sum => sum.Name)]);
        }

        var table = new ResultTable(result, finished, spec.Records?.Folder.Location ?? "");
        presenter.Deliver(Kind, result, table.Write, [.. sums, .. tables]);
    }

    void WarnOfRowsLeftOut(Model model)
    {
        const string LeftOut = "{File:l} lacks the rows that are written as the run goes. They need an exact protocol, "
            + "no --repeat, and --out from the start of the run.";
        foreach (RecordShape table in model.Tables.Where(table => table.IsOfResult))
            rank.Log.Warning(LeftOut, RecordFile.NameOf(table));
    }
}
