using System.Text.Json;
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

    public static void WriteWhole(string file, string text, Action? beforeReplacing = null)
    {
        string unfinished = file + ".partial";
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            File.WriteAllText(unfinished, text);
            if (File.Exists(file)) beforeReplacing?.Invoke();
            File.Move(unfinished, file, overwrite: true);
        }
        finally
        {
            if (File.Exists(unfinished)) File.Delete(unfinished);
        }
    }

    public void Save(string name, string text)
    {
        string file = Path.Combine(path, name);
        if (File.Exists(file) && File.ReadAllText(file) == text) return;
        WriteWhole(file, text, () => File.Copy(file, Path.Combine(earlierFolder ??= NewEarlierFolder(), Path.GetFileName(name))));
    }

    /// <summary>The page can always be made again from the results, so an earlier one is not kept.</summary>
    public void SaveReport()
    {
        try
        {
            log().Information("Wrote {Page:l}", Reports.ReportPage.Write(path));
        }
        catch (InvalidDataException error)
        {
            log().Warning("No report was written: {Cause:l}", error.Message);
        }
    }

    /// <summary>Null if the file is missing or not whole.</summary>
    public string? TryReadJson(string name)
    {
        try
        {
            string text = File.ReadAllText(Path.Combine(path, name));
            using JsonDocument parsed = JsonDocument.Parse(text);
            return parsed.RootElement.ValueKind == JsonValueKind.Object && parsed.RootElement.TryGetProperty("metrics", out _) ? text : null;
        }
        catch (Exception error) when (error is IOException or JsonException)
        {
            return null;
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
