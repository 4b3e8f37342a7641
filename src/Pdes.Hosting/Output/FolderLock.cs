using Microsoft.Win32.SafeHandles;

namespace Pdes.Hosting.Output;

/// <summary>
/// Keeps other writers out of a folder. The system frees it when the process ends, however that happens. Results and
/// checkpoints each have their own lock, as one run may keep both in one folder.
/// </summary>
static class FolderLock
{
    // How Linux, macOS and Windows say that another process has the file.
    static readonly int[] InUse = [11, 35, unchecked((int)0x80070020)];

    /// <inheritdoc cref="Take"/>
    public static IDisposable? ForCheckpoints(string folder) => Take(
        Path.Combine(folder, ".pdes-lock"),
        $"Another run that is still going keeps its checkpoints in '{folder}'. "
        + "Wait for it, or choose another folder with --checkpoint.");

    /// <inheritdoc cref="Take"/>
    public static IDisposable? ForResults(string folder) => Take(
        Path.Combine(folder, ".pdes-out-lock"),
        $"Another run that is still going writes its results to '{folder}'. Wait for it, or choose another folder.");

    /// <summary>Null if nothing can be written there, in which case there is nothing to guard.</summary>
    /// <exception cref="BadInputException">Another run has it.</exception>
    static SafeFileHandle? Take(string path, string refusal)
    {
        try
        {
            const FileOptions Options = FileOptions.DeleteOnClose;
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, Options);
        }
        catch (IOException error) when (InUse.Contains(error.HResult))
        {
            throw new BadInputException(refusal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
