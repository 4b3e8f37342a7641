using System.CommandLine;
using Pdes.Hosting.Checkpoints;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Studies;

namespace Pdes.Hosting.Commands;

/// <summary>
/// Lists the saved work in a batch job's folder: the finished points, and where each checkpoint stands. The list is the
/// same after a round of the job only if that round gained nothing.
/// </summary>
sealed class ProgressCommand : ICommand
{
    readonly Argument<string> job = new("DIR");

    public Command Define(CommandKit kit) => kit.Alone(
        new("progress") { Arguments = { job }, Hidden = true },
        (parsed, output) => FileFailure.Refuse(() => List(parsed.GetRequiredValue(job), output)));

    static void List(string folder, TextWriter output)
    {
        string points = Path.Combine(folder, RunCache.Points);
        string[] ofPoints = Directory.Exists(points) ? Directory.GetFileSystemEntries(points) : [];
        foreach (string path in ofPoints.Order(StringComparer.Ordinal).Append(Path.Combine(folder, "checkpoints")))
        {
            if (Directory.Exists(path)) output.WriteLine($"{Path.GetFileName(path)}: {Standing(path)}");
            else if (Path.GetExtension(path) == ".json") output.WriteLine($"{Path.GetFileName(path)}: done");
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
