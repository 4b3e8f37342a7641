namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// Keeps other runs out of a checkpoint folder. The system frees it when the process ends, however that happens.
/// </summary>
static class FolderLock
{
    const string Name = ".pdes-lock";

    // How Linux, macOS and Windows say that another process has the file.
    static readonly int[] InUse = [11, 35, unchecked((int)0x80070020)];

    /// <summary>Null if nothing can be written there, in which case there is nothing to guard.</summary>
    /// <exception cref="BadInputException">Another run has it.</exception>
    public static IDisposable? Take(string folder)
    {
        try
        {
            string path = Path.Combine(folder, Name);
            const FileOptions Options = FileOptions.DeleteOnClose;
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, Options);
        }
        catch (IOException error) when (InUse.Contains(error.HResult))
        {
            throw new BadInputException($"Another run that is still going keeps its checkpoints in '{folder}'. "
                + "Wait for it, or choose another folder with --checkpoint.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
