using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pdes.Hosting.Input.Traces;

/// <summary>
/// Values in a temporary file, so that any stretch can be read without holding them all. The file goes with the
/// process.
/// </summary>
sealed class Spool<T> : IDisposable where T : unmanaged
{
    SafeFileHandle? file;

    public long Count { get; private set; }

    /// <exception cref="InvalidDataException">The disk has no room.</exception>
    public void Append(ReadOnlySpan<T> values)
    {
        try
        {
            file ??= Create();
            RandomAccess.Write(file, MemoryMarshal.AsBytes(values), Count * Unsafe.SizeOf<T>());
            Count += values.Length;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string problem = $"a trace is kept in {Path.GetTempPath()} during the run, and cannot be written there";
            const string Remedy = "Set TMPDIR to a folder with room for 12 bytes a row";
            throw new InvalidDataException($"{problem}. {Remedy}. {error.Message}");
        }
    }

    public void Read(long first, Span<T> values)
    {
        if (!values.IsEmpty) RandomAccess.Read(file!, MemoryMarshal.AsBytes(values), first * Unsafe.SizeOf<T>());
    }

    public void Dispose() => file?.Dispose();

    static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return handle;
    }
}
