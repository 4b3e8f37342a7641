using Pdes.Hosting.Checkpoints;

namespace Pdes.Hosting.Commands;

/// <summary>
/// Lists the saved work in a batch job's folder: the finished points, and where each checkpoint stands. The list is the
/// same after a round of the job only if that round gained nothing.
/// </summary>
static class ProgressCommand
{
    public static ExitCode Run(string folder, TextWriter output, TextWriter error)
    {
        try
        {
            string points = Path.Combine(folder, PointCheckpoints.Points);
            string[] ofPoints = Directory.Exists(points) ? Directory.GetFileSystemEntries(points) : [];
            foreach (string path in ofPoints.Order(StringComparer.Ordinal).Append(Path.Combine(folder, "checkpoints")))
            {
                if (Directory.Exists(path)) output.WriteLine($"{Path.GetFileName(path)}: {Standing(path)}");
                else if (Path.GetExtension(path) == ".json") output.WriteLine($"{Path.GetFileName(path)}: done");
            }

            return ExitCode.Completed;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            error.WriteLine($"error: {failure.Message}");
            return ExitCode.BadInput;
        }
    }

    static string Standing(string path)
    {
        using var checkpoints = new CheckpointFolder(path);
        if (checkpoints.PeekAtNewest() is not { } mark) return "no checkpoint";
        string stage = mark.Pilot is { IsOver: false } pilot ? $" of a pilot of {pilot.Length}" : "";
        return $"at {mark.Time}{stage}";
    }
}
