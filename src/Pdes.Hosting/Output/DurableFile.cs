using System.Runtime.InteropServices;

namespace Pdes.Hosting.Output;

/// <summary>
/// Writes that are known to have reached the disk. NFS reports a full disk only at <c>fsync</c> or <c>close</c>, and
/// .NET passes on the failure of neither.
/// </summary>
static partial class DurableFile
{
    const int ReadOnly = 0, Interrupted = 4;
    const string WholeProcess = "whole process";

    // EINVAL, and ENOTSUP on macOS and Linux: this kind of file system has nothing to flush.
    static readonly int[] CannotSync = [22, 45, 95];

    // Naming libc would go round a preloaded library, which may be what serves the runtime's own writes.
    static DurableFile() => NativeLibrary.SetDllImportResolver(
        typeof(DurableFile).Assembly, (name, _, _) => name == WholeProcess ? NativeLibrary.GetMainProgramHandle() : 0);

    /// <summary>Returns once the contents are on the disk itself.</summary>
    /// <exception cref="IOException">They are not, or may not be.</exception>
    public static void Write(
        string path, Action<Stream> write, FileMode mode = FileMode.Create, FileShare share = FileShare.None)
    {
        using var file = new FileStream(path, mode, FileAccess.Write, share, bufferSize: 0);
        write(file);
        Sync(file);
        if (OperatingSystem.IsWindows()) return;

        // Even a close that fails frees the descriptor, so the stream must not close it again.
        int descriptor = (int)file.SafeFileHandle.DangerousGetHandle();
        file.SafeFileHandle.SetHandleAsInvalid();
        if (Close(descriptor) != 0 && Marshal.GetLastPInvokeError() != Interrupted) throw LastFailure(path);
    }

    /// <summary>The same for what has been written so far to a file that has no buffer.</summary>
    /// <exception cref="IOException">It is not on the disk, or may not be.</exception>
    public static void Sync(FileStream file)
    {
        if (OperatingSystem.IsWindows()) file.Flush(flushToDisk: true);
        else Sync((int)file.SafeFileHandle.DangerousGetHandle(), file.Name);
    }

    /// <summary>Returns once the names in a folder are on the disk, so that a renaming outlasts a crash.</summary>
    /// <exception cref="IOException">They may not be.</exception>
    public static void SyncFolder(string path)
    {
        if (OperatingSystem.IsWindows()) return;

        // One may be allowed to write in a folder and not to open it.
        int descriptor = Open(path, ReadOnly);
        if (descriptor < 0) return;
        try
        {
            Sync(descriptor, path);
        }
        finally
        {
            _ = Close(descriptor);
        }
    }

    static void Sync(int descriptor, string path)
    {
        while (FileSync(descriptor) != 0)
        {
            int error = Marshal.GetLastPInvokeError();
            if (CannotSync.Contains(error)) return;
            if (error != Interrupted) throw LastFailure(path);
        }
    }

    static IOException LastFailure(string path) => new($"{Marshal.GetLastPInvokeErrorMessage()} : '{path}'");

    [LibraryImport(WholeProcess, EntryPoint = "open", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport(WholeProcess, EntryPoint = "fsync", SetLastError = true)]
    private static partial int FileSync(int descriptor);

    [LibraryImport(WholeProcess, EntryPoint = "close", SetLastError = true)]
    private static partial int Close(int descriptor);
}
