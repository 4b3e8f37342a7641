using Pdes.Hosting.Ranks;

namespace Pdes.Hosting.Studies;

/// <summary>
/// The runs that studies have made, in <c>points/</c> of the output folder. A finished one is a result, and an
/// unfinished one may have a folder of checkpoints.
/// </summary>
sealed class RunCache(RankSession rank, double checkpointSeconds)
{
    public const string Points = "points";

    readonly OutputFolder folder = rank.Folder!;

    /// <summary>Null if it is missing or not whole.</summary>
    public Result? Load(ulong name)
    {
        string path = Path.Combine(folder.Location, FileOf(name));
        try
        {
            return File.Exists(path) ? ResultReader.Read(File.ReadAllBytes(path)) : null;
        }
        catch (Exception error) when (error is IOException || Saved.IsDamage(error))
        {
            return null;
        }
    }

    public void Save(ulong name, Result result)
    {
        folder.Save(new(FileOf(name), file => file.Write(result.ToJson(withGrounds: true))));
        DiscardCheckpoints(name);
    }

    public PointCheckpoints CheckpointsOf(PlannedRun run, ITransport runners) =>
        new(new(CheckpointsAt(run.Name)), run, checkpointSeconds, rank, runners);

    public bool HasCheckpoints(ulong name) => Directory.Exists(CheckpointsAt(name));

    /// <summary>Makes their folder, for a run that is to have checkpoints the next time.</summary>
    public void ReserveCheckpoints(ulong name) => _ = OutputFolder.Obstacle(CheckpointsAt(name));

    /// <summary>Whatever stays is never read, as the run has a result.</summary>
    public void DiscardCheckpoints(ulong name)
    {
        if (HasCheckpoints(name)) _ = FileFailure.Of(() => Directory.Delete(CheckpointsAt(name), recursive: true));
    }

    static string FileOf(ulong name) => $"{Points}/{name:x16}.json";

    string CheckpointsAt(ulong name) => Path.Combine(folder.Location, Points, $"{name:x16}.checkpoints");
}
