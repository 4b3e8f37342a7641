using Serilog;

namespace Pdes.Hosting.Output;

/// <summary>The <c>--out</c> folder. A file appears there whole or not at all, and never destroys an earlier one.</summary>
sealed class OutputFolder(string path, Func<ILogger> log)
{
    string? earlierFolder;

    public string LogFile(int rank) => Path.Combine(path, "logs", $"rank-{rank}.log");

    /// <summary>Makes a folder, and returns what stands in the way of writing there; null if nothing does.</summary>
    public static string? Obstacle(string path)
    {
        try
        {
            if (File.Exists(path)) return "that is a file, not a folder.";
            Directory.CreateDirectory(path);
            File.Create(Path.Combine(path, $".{Guid.NewGuid()}"), 1, FileOptions.DeleteOnClose).Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return $"cannot write there. {error.Message}";
        }
    }

    public void Save(string name, string text)
    {
        string file = Path.Combine(path, name), unfinished = file + ".partial";
        try
        {
            File.WriteAllText(unfinished, text);
            if (File.Exists(file)) File.Move(file, Path.Combine(earlierFolder ??= NewEarlierFolder(), name));
            File.Move(unfinished, file);
        }
        finally
        {
            if (File.Exists(unfinished)) File.Delete(unfinished);
        }
    }

    string NewEarlierFolder()
    {
        string folder = Enumerable.Range(1, int.MaxValue).Select(number => Path.Combine(path, $"earlier-{number}")).First(name => !Path.Exists(name));
        Directory.CreateDirectory(folder);
        log().Information("Moved the earlier result to {Folder:l}", folder);
        return folder;
    }
}
