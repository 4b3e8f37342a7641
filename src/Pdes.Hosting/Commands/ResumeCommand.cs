using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Ranks;
using Pdes.Partitioning;

namespace Pdes.Hosting.Commands;

/// <param name="changes">Of its options, the protocol and the partition replace the checkpoint's where the user gave them.</param>
sealed class ResumeCommand(string path, IReadOnlyList<string> overrides, (Protocol? Protocol, Partitioning.PartitionKind? Partition) changes, CheckpointRequest checkpoints) : ICommand
{
    public ExitCode Run(RankSession rank)
    {
        using var folder = new CheckpointFolder(path);
        bool isElsewhere = checkpoints.Folder is { } other && Path.GetFullPath(other).TrimEnd('/') != Path.GetFullPath(path).TrimEnd('/');
        IEnumerable<byte[]> chunks = [];
        CheckpointHeader header = CheckpointHeader.Unpack(rank.Transport.Broadcast(rank.OnRoot(() =>
        {
            if (!isElsewhere) folder.Claim();
            (byte[] packed, chunks) = folder.OpenNewestWhole(rank.Log);
            return packed;
        }) ?? []));

        LoadedScenario loaded = rank.Loader.Reload(header.Scenario, overrides, rank.Transport);
        Model model = loaded.Scenario.Model;
        if (Obstacle(header.Mark, model) is { } obstacle) throw new AgreedFailureException(obstacle, isBadInput: true);
        RunMark mark = header.Mark;

        // Format 2 does not say how its warm-up was chosen, so any new end may have had another.
        if (mark.Pilot is null && model.Settings.ChoosesWarmup && overrides.Count > 0)
            mark = mark with { Pilot = new(double.PositiveInfinity, End: 0) { HasSettled = true } };
        if (mark.Pilot?.Levels is null)
            model.Settings = model.Settings with { Warmup = mark.Warmup, ChoosesWarmup = false };

        RunOptions options = header.Options with { Partition = changes.Partition ?? header.Options.Partition };
        if (changes.Protocol is { } protocol && protocol != options.Protocol)
        {
            if (mark.Kind == StateKind.Segments || options.Repeat is not null)
                throw new AgreedFailureException(
                    "A run of segments resumes only under the protocol that began it.", isBadInput: true);
            options = options with { Protocol = protocol, Lines = null };
        }

        using CheckpointFolder? elsewhere = isElsewhere ? RunCommand.OpenEmpty(rank, checkpoints.Folder!) : null;
        return RunCommand.RunAndShow(
            rank, loaded, options, elsewhere ?? folder, checkpoints.EverySeconds, new(mark, chunks));
    }

    string? Obstacle(RunMark mark, Model model) =>
        overrides.FirstOrDefault(assignment => !assignment.Split('=')[0].Trim().Equals("end", StringComparison.OrdinalIgnoreCase)) is { } other ? $"--set {other}: only 'end' can change when a run resumes."
        : mark.Kind == StateKind.Segments ? (overrides.Count > 0 ? "The segments of this run share its 'end', so that cannot change." : null)
        : mark.Pilot?.Levels is null
        && model.Settings.End < mark.Time ? $"The checkpoint is at time {model.Time.Format(mark.Time)}, past that end."
        : null;
}
