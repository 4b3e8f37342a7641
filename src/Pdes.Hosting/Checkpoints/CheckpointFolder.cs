using Serilog;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// The latest two checkpoints of a run. A new one takes the place of the older only once it is whole.
/// </summary>
sealed class CheckpointFolder(string path) : IDisposable
{
    const string Unfinished = "checkpoint*.partial";

    readonly string newest = Path.Combine(path, "checkpoint.msgpack");
    readonly string previous = Path.Combine(path, "checkpoint.previous.msgpack");
    IDisposable? claim;
    bool newestIsDamaged;

    public string Location => path;

    public bool HoldsAny => File.Exists(newest) || File.Exists(previous);

    /// <summary>On rank 0. Keeps other runs out until this is disposed.</summary>
    /// <exception cref="BadInputException">Another run has the folder.</exception>
    public void Claim() => claim = FolderLock.ForCheckpoints(path);

    public void Dispose() => claim?.Dispose();

    /// <summary>Collective.</summary>
    /// <exception cref="IOException">On rank 0, if it could not be saved.</exception>
    public void Save(CheckpointHeader header, Action<ChunkSink> writeOwn, ITransport transport)
    {
        // A name never used before, so that a rank which finds the file must be on the same disk.
        string draft = Path.Combine(path, Unfinished.Replace("*", $".{Guid.NewGuid():N}", StringComparison.Ordinal));
        string? failure = new CheckpointWriter(header, writeOwn, transport).TryWrite(draft);
        if (transport.Rank > 0) return;
        try
        {
            if (failure is not null) throw new IOException(failure);
            if (File.Exists(newest) && !newestIsDamaged) File.Move(newest, previous, overwrite: true);
            File.Move(draft, newest, overwrite: true);
            newestIsDamaged = false;
            DurableFile.SyncFolder(path);
        }
        finally
        {
            // Also those that a run left as it was killed.
            if (Directory.Exists(path)) Array.ForEach(Directory.GetFiles(path, Unfinished), File.Delete);
        }
    }

    /// <summary>Where the newest stands, without the time that it takes to check it. Null if it does not say.</summary>
    public RunMark? PeekAtNewest()
    {
        try
        {
            return CheckpointHeader.Unpack(Section.FirstChunk(File.Exists(newest) ? newest : previous)).Mark;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // No checksum has vouched for the header, so reading it can fail in any way.
            return null;
        }
    }

    /// <summary>Collective. The newest that is whole.</summary>
    /// <exception cref="AgreedFailureException">There is none.</exception>
    public SavedCheckpoint OpenNewestWhole(ITransport transport, ILogger log)
    {
        var problems = new List<string>();
        foreach (string file in (string[])[newest, previous])
        {
            if (!transport.RootSays(File.Exists(file))) continue;
            if (SavedCheckpoint.TryOpen(file, transport, out string? cause) is { } saved)
            {
                if (problems.Count > 0) log.Warning("{Problem:l} Going on from the one before.", problems[0]);
                return saved;
            }

            if (transport.Rank == 0) problems.Add($"Cannot resume from {file}: {cause}.");
            newestIsDamaged |= file == newest;
        }

        throw AgreedFailureException.BadInput(problems.Count > 0
            ? string.Join(' ', problems)
            : $"There is no checkpoint in '{path}'. Write one with run --checkpoint DIR.");
    }
}
