using Serilog;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// The latest two checkpoints of a run. A new one takes the place of the older only once it is whole.
/// </summary>
sealed class CheckpointFolder(string path) : IDisposable
{
    readonly string newest = Path.Combine(path, "checkpoint.msgpack");
    readonly string previous = Path.Combine(path, "checkpoint.previous.msgpack");
    IDisposable? claim;
    bool newestIsDamaged;

    public string Location => path;

    public bool HoldsAny => File.Exists(newest) || File.Exists(previous);

    /// <summary>On rank 0. Keeps other runs out until this is disposed.</summary>
    /// <exception cref="BadInputException">Another run has the folder.</exception>
    public void Claim() => claim = FolderLock.Take(path);

    public void Dispose() => claim?.Dispose();

    public void Save(CheckpointHeader header, IEnumerable<byte[]> chunks)
    {
        string unfinished = newest + ".partial";
        try
        {
            CheckpointFile.Write(unfinished, header.Pack(), chunks);
            if (File.Exists(newest) && !newestIsDamaged) File.Move(newest, previous, overwrite: true);
            File.Move(unfinished, newest, overwrite: true);
            newestIsDamaged = false;
        }
        finally
        {
            if (File.Exists(unfinished)) File.Delete(unfinished);
        }
    }

    /// <summary>The newest that reads through to a right checksum.</summary>
    /// <exception cref="BadInputException">There is none.</exception>
    public (byte[] Header, IEnumerable<byte[]> Chunks) OpenNewestWhole(ILogger log)
    {
        var problems = new List<string>();
        foreach (string file in new[] { newest, previous }.Where(File.Exists))
        {
            try
            {
                byte[] header = CheckpointFile.Read(file).Aggregate((first, _) => first);
                CheckpointHeader.Unpack(header);
                if (problems.Count > 0) log.Warning("{Problem:l} Going on from the one before.", problems[0]);
                return (header, CheckpointFile.Read(file).Skip(1));
            }
            catch (Exception error) when (IsUnreadable(error))
            {
                string cause = error is InvalidOperationException
                    ? "it is not a checkpoint"
                    : error.Message.TrimEnd('.');
                problems.Add($"Cannot resume from {file}: {cause}.");
                newestIsDamaged |= file == newest;
            }
        }

        if (problems.Count > 0) throw new BadInputException(string.Join(' ', problems));
        throw new BadInputException($"There is no checkpoint in '{path}'. Write one with run --checkpoint DIR.");
    }

    static bool IsUnreadable(Exception error) =>
        error is InvalidDataException or IOException or UnauthorizedAccessException or InvalidOperationException;
}
