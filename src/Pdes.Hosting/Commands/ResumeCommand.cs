using System.CommandLine;
using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Records;
using Pdes.Partitioning;

namespace Pdes.Hosting.Commands;

sealed class ResumeCommand : ICommand
{
    const string About = "Go on from the newest whole checkpoint, on any number of ranks. --set end=T extends the run.";

    readonly Argument<string> path = CommandKit.Required("DIR", "The folder that --checkpoint named.");

    public Command Define(CommandKit kit)
    {
        Options options = kit.Options;
        var command = new Command("resume", About)
        {
            path, options.Set, options.Protocol.Name, options.Partition, options.Checkpoint, options.CheckpointEvery,
            options.NoRebalance, options.Records,
        };
        return kit.OnRanks(command, parsed =>
        {
            var request = new Request(
                parsed.GetRequiredValue(path), options.OverridesOf(parsed), parsed.GetValue(options.Checkpoint),
                parsed.GetValue(options.Protocol.Name), parsed.ChoiceOf<PartitionKind>(options.Partition),
                Rebalances: !parsed.GetValue(options.NoRebalance), AsksForRecords: parsed.GetValue(options.Records));
            double seconds = options.CheckpointSecondsOf(parsed, folder: null);
            return (rank, presenter) => Run(request, rank, new(rank, presenter, seconds));
        });
    }

    static ExitCode Run(Request request, RankSession rank, SingleRun run)
    {
        bool savesElsewhere = request.SaveTo is { } other && FullPath(other) != FullPath(request.Path);
        using var folder = new CheckpointFolder(request.Path);
        rank.Transport.OnRoot(() =>
        {
            if (!savesElsewhere) folder.Claim();
            return folder;
        });
        SavedCheckpoint saved = folder.OpenNewestWhole(rank.Transport, rank.Log);
        CheckpointHeader header = saved.Header;

        LoadedScenario loaded = rank.Loader.Reload(header.Scenario, request.Overrides, rank.Transport);
        Model model = loaded.Scenario.Model;
        if (Obstacle(request, header, model) is { } obstacle) throw AgreedFailureException.BadInput(obstacle);
        RunMark mark = header.Mark;

        // Format 2 does not say how its warm-up was chosen, so any new end may have had another.
        if (mark.Pilot is null && model.Settings.ChoosesWarmup && request.Overrides.Length > 0)
            mark = mark with { Pilot = new(double.PositiveInfinity, End: 0) { HasSettled = true } };
        RunOptions options = header.Options with
        {
            Protocol = ProtocolFor(request.Protocol, header),
            Partition = request.Partition ?? header.Options.Partition,
            Rebalances = request.Rebalances && header.Options.Rebalances,
        };
        Resumption resumption = saved.FitTo(model, mark, rank.Transport, rank.Log);
        bool keepsAll = KeepsAllRecords(header, model);
        bool hasPlace = keepsAll || rank.Folder is not null || HasFolder(header.Records, rank);
        RecordsMark? rows = hasPlace ? header.Records : null;
        using OutputFolder? ofRecords = rank.Folder is null ? ClaimFolderOf(rows, rank) : null;
        using RecordKeeper? records = rows is null ? null : GoOnWithRows(rank.Folder ?? ofRecords!);
        using CheckpointFolder? elsewhere = savesElsewhere ? run.OpenEmpty(request.SaveTo!) : null;
        var spec = new RunSpec(loaded.Scenario, options) { Resumption = resumption, Records = records };
        return run.RunAndShow(loaded, spec, elsewhere ?? folder);

        RecordKeeper? GoOnWithRows(OutputFolder into)
        {
            try
            {
                return RecordKeeper.Open(model, options, into, rows, rank.Transport, keepsAll);
            }
            catch (AgreedFailureException gone) when (gone.IsBadInput && !keepsAll)
            {
                // The user never asked for these rows, so their loss must not cost the run.
                return null;
            }
        }
    }

    static bool KeepsAllRecords(CheckpointHeader header, Model model) =>
        header.Records is { } saved && !RecordKeeper.HasOnlyResult(saved, model);

    /// <summary>Collective.</summary>
    static bool HasFolder(RecordsMark? saved, RankSession rank) =>
        saved is not null && rank.Transport.RootSays(Directory.Exists(saved.Folder));

    static string FullPath(string folder) => Path.GetFullPath(folder).TrimEnd('/');

    static bool SetsEnd(string assignment) =>
        assignment.Split('=')[0].Trim().Equals("end", StringComparison.OrdinalIgnoreCase);

    /// <summary>Collective. Without <c>--out</c>, a run goes on with its records where they are.</summary>
    static OutputFolder? ClaimFolderOf(RecordsMark? saved, RankSession rank)
    {
        if (saved is null) return null;
        var folder = new OutputFolder(saved.Folder, () => rank.Log);
        rank.Transport.OnRoot(folder.Claim);
        return folder;
    }

    static Protocol? ProtocolFor(string? name, CheckpointHeader header)
    {
        Protocol? saved = header.Options.Protocol;
        Protocol? asked = name is null ? saved : Protocols.Named(name);
        if (asked?.Name == saved?.Name) return saved;
        if (!header.Mark.CountsSegments && saved is not { RepeatsWholeRuns: true }) return asked;
        throw AgreedFailureException.BadInput("A run of segments resumes only under the protocol that began it.");
    }

    static string? Obstacle(Request request, CheckpointHeader header, Model model)
    {
        RunMark mark = header.Mark;
        if (request.Overrides.FirstOrDefault(assignment => !SetsEnd(assignment)) is { } other)
            return $"--set {other}: only 'end' can change when a run resumes.";
        if (request.AsksForRecords && !KeepsAllRecords(header, model))
            return "--records: this run began without, so its rows so far are gone.";
        if (mark.CountsSegments)
            return request.Overrides is [] ? null : "The segments of this run share its 'end', so that cannot change.";
        if (mark.Pilot is { IsOver: false } || model.Settings.End >= mark.Time) return null;
        return $"The checkpoint is at time {model.Time.Format(mark.Time)}, past that end.";
    }

    /// <summary>What is null stays as the checkpoint has it. A run that began with records goes on with them.</summary>
    sealed record Request(
        string Path, string[] Overrides, string? SaveTo, string? Protocol, PartitionKind? Partition, bool Rebalances,
        bool AsksForRecords);
}
