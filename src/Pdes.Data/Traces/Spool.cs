using System.IO.Hashing;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Pdes.Data.Traces;

/// <summary>
/// Values in a temporary file, so that any stretch can be read without holding them all. The file goes with the
/// process. A few values stay in memory, as thousands of short logs must not each keep a file open.
/// </summary>
sealed class Spool<T> : IStoredValues<T>, IDisposable where T : unmanaged
{
    const int BlockLength = 8192, MostInMemory = 1024;

    readonly Lock mapping = new();
    SafeFileHandle? file;
    T[] few = [];

    // It is never disposed: a model may outlive its run, and the collector unmaps it once no model has it.
    SafeBuffer? view;

    public long Count { get; private set; }

    /// <inheritdoc cref="Map"/>
    public T this[long index] => index < few.Length ? few[index] : Map().Slice(index, 1)[0];

    /// <exception cref="InvalidDataException">The disk has no room.</exception>
    public void Append(ReadOnlySpan<T> values)
    {
        if (Count + values.Length <= MostInMemory) few = [.. few, .. values];
        else Write(values, Count);
        Count += values.Length;
    }

    public void Clear() => (few, Count) = ([], 0);

    public void Read(long first, Span<T> values)
    {
        if (first + values.Length <= few.Length) few.AsSpan((int)first, values.Length).CopyTo(values);
        else RandomAccess.Read(file!, MemoryMarshal.AsBytes(values), first * Unsafe.SizeOf<T>());
    }

    /// <summary>Nothing may be appended after this.</summary>
    public MappedValues<T> Map()
    {
        if (Count == 0) return default;
        lock (mapping)
        {
            view ??= MapFile();
            return new(view, Count);
        }
    }

    /// <summary>All values in order. Each block holds until the next is taken.</summary>
    public IEnumerable<ArraySegment<T>> Blocks()
    {
        var buffer = new T[Math.Min(BlockLength, Count)];
        for (long first = 0; first < Count; first += BlockLength)
        {
            var block = new ArraySegment<T>(buffer, 0, (int)Math.Min(BlockLength, Count - first));
            Read(first, block);
            yield return block;
        }
    }

    public void AddTo(XxHash64 hash)
    {
        foreach (ArraySegment<T> block in Blocks()) hash.Append(MemoryMarshal.AsBytes(block.AsSpan()));
    }

    /// <summary>Collective. Streams rank 0's values to the ranks that lack them.</summary>
    public void Share(long count, bool lacksIt, ITransport transport)
    {
        // A transport keeps buffers of this size, and would make a new one for each larger message.
        var buffer = new T[Math.Min(count, Kernel.Channels.ParcelBytes / Unsafe.SizeOf<T>())];
        for (long first = 0; first < count; first += buffer.Length)
        {
            Span<T> chunk = buffer.AsSpan(0, (int)Math.Min(buffer.Length, count - first));
            if (transport.Rank == 0) Read(first, chunk);
            transport.BroadcastInPlace(MemoryMarshal.AsBytes(chunk));
            if (lacksIt) Append(chunk);
        }
    }

    public void Dispose() => file?.Dispose();

    void Write(ReadOnlySpan<T> values, long first)
    {
        try
        {
            file ??= Create();
            if (first == few.Length) RandomAccess.Write(file, MemoryMarshal.AsBytes(few.AsSpan()), fileOffset: 0);
            RandomAccess.Write(file, MemoryMarshal.AsBytes(values), first * Unsafe.SizeOf<T>());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string problem =
                $"a trace or graph is kept in {Path.GetTempPath()} for the run, and cannot be written there";
            const string Remedy =
                "Set TMPDIR to a folder with room for 12 bytes a row, 70 if it must be sorted, or 50 for an edge";
            throw new InvalidDataException($"{problem}. {Remedy}. {error.Message}");
        }
    }

    SafeMemoryMappedViewHandle MapFile()
    {
        Write([], Count);
        const MemoryMappedFileAccess Access = MemoryMappedFileAccess.Read;
        using var map = MemoryMappedFile.CreateFromFile(file!, null, 0, Access, HandleInheritability.None, true);
        return map.CreateViewAccessor(0, 0, Access).SafeMemoryMappedViewHandle;
    }

    static SafeFileHandle Create()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle handle = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete);
        File.Delete(path);
        return handle;
    }
}
