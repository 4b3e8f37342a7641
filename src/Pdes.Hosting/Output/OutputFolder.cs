using System.IO.Hashing;
using Serilog;

namespace Pdes.Hosting.Output;

/// <summary>
/// The <c>--out</c> folder. A file appears there whole or not at all, and what was there before moves to
/// <c>earlier-N</c>.
/// </summary>
sealed class OutputFolder(string path, Func<ILogger> log) : IDisposable
{
    public const string Page = "report.html";
    const string Logs = "logs";

    IDisposable? claim;
    string? earlierFolder;

    public string Location => path;

    string WaitingLogs => Path.Combine(path, Logs, "earlier");

    public string LogFile(int rank) => Path.Combine(path, Logs, $"rank-{rank}.log");

    public static string[] EarlierFoldersOf(string path) =>
        Directory.Exists(path) ? Directory.GetDirectories(path, "earlier-*") : [];

    /// <summary>Makes a folder, and returns what stands in the way of writing there; null if nothing does.</summary>
    public static string? Obstacle(string path)
    {
        try
        {
            if (File.Exists(path)) return "that is a file, not a folder.";
            if (string.IsNullOrWhiteSpace(path)) return "the folder needs a name.";
            Directory.CreateDirectory(path);
            File.Create(Path.Combine(path, $".{Guid.NewGuid()}"), 1, FileOptions.DeleteOnClose).Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return $"cannot write there. {error.Message}";
        }
    }

    /// <summary>Collective. Makes the folder, and keeps other runs out of it. Only rank 0 needs to reach it.</summary>
    /// <param name="option">What the user calls the folder.</param>
    /// <exception cref="AgreedFailureException">It cannot be written, or another run has it.</exception>
    public static OutputFolder Open(string path, string option, Func<ILogger> log, ITransport transport)
    {
        var folder = new OutputFolder(path, log);
        transport.OnRoot(() =>
            Obstacle(path) is { } problem ? throw new BadInputException($"{option}: {problem}") : folder.Claim());
        return folder;
    }

    /// <summary>Keeps other runs out until this is disposed.</summary>
    /// <exception cref="BadInputException">Another run has the folder.</exception>
    public OutputFolder Claim()
    {
        claim = FolderLock.ForResults(path);
        return this;
    }

    public void Dispose() => claim?.Dispose();

    /// <summary>
    /// Before any rank opens its log. The old ones wait for their result, which stays in place until there is a new
    /// one.
    /// </summary>
    public void SetLogsAside()
    {
        try
        {
            string logs = Path.Combine(path, Logs);
            foreach (string file in Directory.Exists(logs) ? Directory.GetFiles(logs, "rank-*.log") : [])
            {
                DirectoryInfo waitingLogs = Directory.CreateDirectory(WaitingLogs);
                string waiting = Path.Combine(waitingLogs.FullName, Path.GetFileName(file));
                MoveToEnd(file, waiting);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            log().Debug(error, "The earlier logs stay, and this run adds to them");
        }
    }

    /// <summary>Saves the files of one result, the first being its JSON. Nothing moves until all are written.</summary>
    public void SaveResult(IReadOnlyList<ResultFile> files)
    {
        ResultFile[] present = [.. files.Where(file => file.Exists)];
        bool replacesResult = File.Exists(Path.Combine(path, files[0].Name));
        string[] inTheWay = replacesResult
            ? [.. files.Select(file => file.Name), Page]
            : [.. present.Select(file => file.Name)];
        if (!Replace(present, inTheWay)) return;
        if (replacesResult && Directory.Exists(WaitingLogs))
            Directory.Move(WaitingLogs, Path.Combine(EarlierFolder(), Logs));
        if (earlierFolder is not null) DurableFile.SyncFolder(earlierFolder);
        DurableFile.SyncFolder(path);
    }

    /// <param name="keepsEarlier">False if a file of that name can be made again, and so may be replaced.</param>
    public void Save(ResultFile file, bool keepsEarlier = true) => Replace([file], keepsEarlier ? [file.Name] : []);

    /// <summary>Puts files that have been written as the run went into their places, without a result.</summary>
    /// <param name="outdated">The files of a result that tells of those that are replaced.</param>
    public void Place(ResultFile[] drafts, params string[] outdated) =>
        Replace(drafts, movedAside: [.. drafts.Select(file => file.Name), .. outdated]);

    /// <summary>The one that this run moves files to.</summary>
    public string EarlierFolder()
    {
        earlierFolder ??= Enumerable.Range(1, int.MaxValue)
            .Select(number => Path.Combine(path, $"earlier-{number}"))
            .First(name => !Path.Exists(name));
        Directory.CreateDirectory(earlierFolder);
        return earlierFolder;
    }

    public void MoveAside(string[] names)
    {
        foreach (string name in names)
        {
            string target = Path.Combine(EarlierFolder(), name);
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Move(Path.Combine(path, name), target);
        }

        if (names.Length > 0)
            log().Information("Moved the earlier {Files:l} to {Folder:l}", string.Join(", ", names), EarlierFolder());
    }

    static void MoveToEnd(string file, string target)
    {
        if (!File.Exists(target))
        {
            File.Move(file, target);
            return;
        }

        DurableFile.Write(target, stream => stream.Write(File.ReadAllBytes(file)), FileMode.Append);
        File.Delete(file);
    }

    static bool AreAlike(string draft, string target) => File.Exists(target) && HashOf(draft) == HashOf(target);

    static UInt128 HashOf(string file)
    {
        using FileStream contents = File.OpenRead(file);
        var hash = new XxHash128();
        hash.Append(contents);
        return hash.GetCurrentHashAsUInt128();
    }

    /// <summary>False if all were there already, as they are now.</summary>
    bool Replace(ResultFile[] files, string[] movedAside)
    {
        string[] targets = Array.ConvertAll(files, file => Path.Combine(path, file.Name));
        string[] unfinished =
            [.. files.Zip(targets, (file, target) => file.Draft ?? $"{target}.{Guid.NewGuid():N}.partial")];
        try
        {
            foreach ((ResultFile file, string draft) in files.Zip(unfinished))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(draft)!);
                if (file.Write is not null) DurableFile.Write(draft, file.Write, FileMode.Append);
            }

            if (unfinished.Zip(targets, AreAlike).All(isAlike => isAlike))
            {
                foreach (string draft in unfinished) File.Delete(draft);
                return false;
            }

            MoveAside([.. movedAside.Where(name => File.Exists(Path.Combine(path, name)))]);
            foreach ((string draft, string target) in unfinished.Zip(targets))
                File.Move(draft, target, overwrite: true);
            return true;
        }
        finally
        {
            // What a run has written as it went cannot be made again.
            foreach ((ResultFile file, string draft) in files.Zip(unfinished))
                if (file.Draft is null && File.Exists(draft)) File.Delete(draft);
        }
    }
}
