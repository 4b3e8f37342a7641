using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Studies;

/// <summary>
/// The checkpoints of one run of a study, kept by the first of the ranks that make it. Their folder lasts from the
/// first checkpoint until the run's result is saved.
/// </summary>
sealed class PointCheckpoints(
    CheckpointFolder folder, PlannedRun run, double everySeconds, RankSession rank, ITransport runners)
    : ICheckpointStore, IDisposable
{
    readonly CheckpointKeeper keeper = new(folder, everySeconds, run.Parts, run.Options, rank.Log);
    bool? hasFolder;

    public bool IsDue => hasFolder != false && keeper.IsDue && runners.Rank == 0;

    /// <summary>Collective over the runners. Prepares the model to go on; null if it starts afresh.</summary>
    public Resumption? Resume(Model model)
    {
        if (OpenNewest() is not { } saved) return null;

        // Exact protocols share a point's name, but not all of them its form of state.
        if (saved.Header.Options.Protocol?.Name != run.Options.Protocol?.Name) return null;
        rank.Log.Debug("Going on from {Folder:l}", folder.Location);
        return saved.FitTo(model, saved.Header.Mark, runners, rank.Log);
    }

    public void Save(RunMark mark, Action<ChunkSink> writeOwn, ITransport transport)
    {
        // A run also offers one at its end, which would be most of the work of a sweep of many short points.
        bool isAtEnd = runners.Size == 1 && !keeper.IsDue && !rank.Stop.WantsStop;
        if (transport.RootSays(runners.Rank == 0 && !isAtEnd && TakeFolder())) keeper.Save(mark, writeOwn, transport);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Collective over the runners. Null if there is nothing to go on from.</summary>
    SavedCheckpoint? OpenNewest()
    {
        if (!runners.RootSays(runners.Rank == 0 && folder.HoldsAny && TakeFolder())) return null;
        try
        {
            return folder.OpenNewestWhole(runners, rank.Log);
        }
        catch (AgreedFailureException unreadable)
        {
            if (runners.Rank == 0) rank.Log.Warning("{Problem:l} That point starts again.", unreadable.Message);
            return null;
        }
    }

    bool TakeFolder()
    {
        if (hasFolder is { } known) return known;
        string? problem = OutputFolder.Obstacle(folder.Location) ?? Claim();
        if (problem is not null)
            rank.Log.Warning("No checkpoints are kept in {Folder:l}: {Problem:l}", folder.Location, problem);
        hasFolder = problem is null;
        return hasFolder.Value;
    }

    /// <summary>Returns what stands in the way; null if nothing does.</summary>
    string? Claim()
    {
        try
        {
            folder.Claim();
            return null;
        }
        catch (BadInputException)
        {
            return "another run is using that folder.";
        }
    }
}
