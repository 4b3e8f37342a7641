using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.Output;
using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Commands;

/// <summary>
/// The checkpoints of one point of a sweep, kept by the first of the ranks that run it. Their folder lasts from the
/// first checkpoint until the point's result is saved.
/// </summary>
sealed class PointCheckpoints : ICheckpointStore, IDisposable
{
    public const string Points = "points";
    const string Suffix = ".checkpoints";

    readonly RankSession rank;
    readonly RunOptions options;
    readonly ITransport runners;
    readonly CheckpointFolder folder;
    readonly CheckpointKeeper keeper;
    bool? hasFolder;

    public PointCheckpoints(
        RankSession rank, SweepTask task, RunOptions options, double everySeconds, ITransport runners)
    {
        this.rank = rank;
        this.options = options;
        this.runners = runners;
        folder = new(PathOf(rank.Folder!, task.Name));
        keeper = new(folder, everySeconds, task.Scenario, options, rank.Log);
    }

    public bool IsDue => hasFolder != false && keeper.IsDue && runners.Rank == 0;

    public static bool Exist(OutputFolder? results, string point) =>
        results is not null && Directory.Exists(PathOf(results, point));

    /// <summary>Makes the folder, for a point that is to run with checkpoints the next time.</summary>
    public static void Reserve(OutputFolder? results, string point)
    {
        if (results is not null) _ = OutputFolder.Obstacle(PathOf(results, point));
    }

    public static void Discard(OutputFolder? results, string point)
    {
        try
        {
            if (Exist(results, point)) Directory.Delete(PathOf(results!, point), recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // What stays is never read, as the point has a result.
        }
    }

    /// <summary>Collective over the runners. Prepares the model to go on; null if it starts afresh.</summary>
    public Resumption? Resume(Model model)
    {
        if (OpenNewest() is not { } saved) return null;

        // Exact protocols share a point's name, but not all of them its form of state.
        if (saved.Header.Options.Protocol?.Name != options.Protocol?.Name) return null;
        rank.Log.Debug("Going on from {Folder:l}", folder.Location);
        ResumeCommand.RestoreWarmup(model, saved.Header.Mark);
        return saved.FitTo(model, saved.Header.Mark, runners, rank.Log);
    }

    public void Save(RunMark mark, Action<ChunkSink> writeOwn, ITransport transport)
    {
        // A run also offers one at its end, which would be most of the work of a sweep of many short points.
        bool isAtEnd = runners.Size == 1 && !keeper.IsDue && !rank.Stop.WantsStop;
        if (transport.RootSays(runners.Rank == 0 && !isAtEnd && TakeFolder())) keeper.Save(mark, writeOwn, transport);
    }

    public void Dispose() => folder.Dispose();

    static string PathOf(OutputFolder results, string point) => Path.Combine(results.Location, Points, point + Suffix);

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
