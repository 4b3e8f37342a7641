using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;
using Pdes.Partitioning;

namespace Pdes.Hosting.Commands;

sealed class ResumeCommand(string path, IReadOnlyList<string> overrides, CheckpointRequest checkpoints) : ICommand
{
    /// <summary>If given, it replaces the checkpoint's.</summary>
    public string? ProtocolName { get; init; }

    /// <inheritdoc cref="ProtocolName"/>
    public PartitionKind? Partition { get; init; }

    public bool Rebalances { get; init; }

    /// <summary>A run that began with records goes on with them anyway.</summary>
    public bool AsksForRecords { get; init; }

    bool SavesElsewhere => checkpoints.Folder is { } other && FullPath(other) != FullPath(path);

    public ExitCode Run(RankSession rank)
    {
        using var folder = new CheckpointFolder(path);
        rank.OnRoot(() =>
        {
            if (!SavesElsewhere) folder.Claim();
            return folder;
        });
        SavedCheckpoint saved = folder.OpenNewestWhole(rank.Transport, rank.Log);
        CheckpointHeader header = saved.Header;

        LoadedScenario loaded = rank.Loader.Reload(header.Scenario, overrides, rank.Transport);
        Model model = loaded.Scenario.Model;
        if (Obstacle(header.Mark, model) is { } obstacle) throw AgreedFailureException.BadInput(obstacle);
        RunMark mark = header.Mark;

        // Format 2 does not say how its warm-up was chosen, so any new end may have had another.
        if (mark.Pilot is null && model.Settings.ChoosesWarmup && overrides.Count > 0)
            mark = mark with { Pilot = new(double.PositiveInfinity, End: 0) { HasSettled = true } };
        RestoreWarmup(model, mark);

        RunOptions options = header.Options with
        {
            Protocol = ProtocolFor(header),
            Partition = Partition ?? header.Options.Partition,
            Rebalances = Rebalances && header.Options.Rebalances,
        };
        Resumption resumption = saved.FitTo(model, mark, rank.Transport, rank.Log);
        using OutputFolder? ofRecords = rank.Folder is null ? ClaimFolderOf(header.Records, rank) : null;
        using Recorder? recorder = RecorderFor(header.Records, model, options, rank.Folder ?? ofRecords, rank);
        using CheckpointFolder? elsewhere = SavesElsewhere ? RunCommand.OpenEmpty(rank, checkpoints.Folder!) : null;
        return RunCommand.RunAndShow(
            rank, loaded, options, elsewhere ?? folder, checkpoints.EverySeconds, recorder, resumption);
    }

    /// <summary>Gives a model the warm-up of its checkpoint, unless a pilot is still choosing one.</summary>
    public static void RestoreWarmup(Model model, RunMark mark)
    {
        if (!IsInPilot(mark)) model.Settings = model.Settings with { Warmup = mark.Warmup, ChoosesWarmup = false };
    }

    static string FullPath(string folder) => Path.GetFullPath(folder).TrimEnd('/');

    static bool IsInPilot(RunMark mark) => mark.Pilot is { IsOver: false };

    static bool SetsEnd(string assignment) =>
        assignment.Split('=')[0].Trim().Equals("end", StringComparison.OrdinalIgnoreCase);

    /// <summary>Collective. Without <c>--out</c>, a run goes on with its records where they are.</summary>
    static OutputFolder? ClaimFolderOf(RecordsMark? saved, RankSession rank)
    {
        if (saved is null) return null;
        var folder = new OutputFolder(saved.Folder, () => rank.Log);
        rank.OnRoot(folder.Claim);
        return folder;
    }

    Recorder? RecorderFor(RecordsMark? saved, Model model, RunOptions options, OutputFolder? folder, RankSession rank)
    {
        if (saved is null && AsksForRecords)
            throw AgreedFailureException.BadInput("--records: this run began without, so its rows so far are gone.");
        return saved is null ? null : Recorder.Open(model, options, folder!, saved, rank.Transport);
    }

    Protocol? ProtocolFor(CheckpointHeader header)
    {
        Protocol? saved = header.Options.Protocol;
        Protocol? asked = ProtocolName is null ? saved : Protocols.Named(ProtocolName);
        if (asked?.Name == saved?.Name) return saved;
        if (!header.Mark.CountsSegments && saved is not { RepeatsWholeRuns: true }) return asked;
        throw AgreedFailureException.BadInput("A run of segments resumes only under the protocol that began it.");
    }

    string? Obstacle(RunMark mark, Model model)
    {
        if (overrides.FirstOrDefault(assignment => !SetsEnd(assignment)) is { } other)
            return $"--set {other}: only 'end' can change when a run resumes.";
        if (mark.CountsSegments)
            return overrides.Count > 0 ? "The segments of this run share its 'end', so that cannot change." : null;
        if (IsInPilot(mark) || model.Settings.End >= mark.Time) return null;
        return $"The checkpoint is at time {model.Time.Format(mark.Time)}, past that end.";
    }
}
