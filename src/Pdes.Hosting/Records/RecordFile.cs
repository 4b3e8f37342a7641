using System.IO.Hashing;
using System.Text;
using Pdes.Hosting.Output;

namespace Pdes.Hosting.Records;

/// <summary>How much of a table's file has been written.</summary>
readonly record struct Extent(long Rows, long Bytes, ulong Hash);

/// <summary>The file of one table. Until the run's result is saved, it is a draft beside its final place.</summary>
/// <remarks>Nothing on the disk changes before the first rows, so a resume that is refused loses none.</remarks>
sealed class RecordFile(OutputFolder folder, string table, byte[] header) : IDisposable
{
    const string DraftEnding = ".partial";
    const int BufferBytes = 1 << 20;

    readonly XxHash3 hash = new();
    readonly byte[] buffer = new byte[BufferBytes];
    int buffered;
    long bytes;
    FileStream? draft;

    // The file that holds the rows before the checkpoint; null for a new run.
    string? earlier;

    public long Rows { get; private set; }

    /// <summary>Within the output folder.</summary>
    public string Name { get; } = NameOf(table);

    public string DraftPath => PathIn(folder.Location) + DraftEnding;

    public static string NameOf(string table) => $"records/{table}.csv";

    /// <summary>Finds the rows that a checkpoint follows on, here or in the folder that its run had.</summary>
    public void GoOnFrom(Extent saved, string itsFolder)
    {
        if (saved.Bytes == 0) return;
        string[] places = [DraftPath, PathIn(folder.Location), PathIn(itsFolder) + DraftEnding, PathIn(itsFolder)];
        earlier = Array.Find(places, place => StartsAs(place, saved)) ?? throw new BadInputException(
            $"This run keeps records, but '{PathIn(itsFolder)}' is gone, or no longer starts with its {saved.Rows:N0} "
            + "rows so far. Put that file back, or give --out the folder that now has it.");
        if (!StartsWithHeader(earlier))
            throw new BadInputException($"The columns of the table '{table}' are no longer those of '{earlier}'.");
        Rows = saved.Rows;
        bytes = saved.Bytes;
    }

    [MethodImpl(AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> lines, int rows)
    {
        Rows += rows;
        if (lines.Length > buffer.Length - buffered) Flush();
        if (lines.Length > buffer.Length)
        {
            Write(lines);
            return;
        }

        lines.CopyTo(buffer.AsSpan(buffered));
        buffered += lines.Length;
    }

    /// <summary>Returns once all rows so far are on the disk itself.</summary>
    public Extent Secure()
    {
        Flush();
        DurableFile.Sync(draft!);
        return new(Rows, bytes, hash.GetCurrentHashAsUInt64());
    }

    public void Dispose() => draft?.Dispose();

    string PathIn(string outFolder) => Path.GetFullPath(Path.Combine(outFolder, Name));

    void Flush()
    {
        Write(buffer.AsSpan(0, buffered));
        buffered = 0;
    }

    void Write(ReadOnlySpan<byte> text)
    {
        if (draft is null) Open();
        draft!.Write(text);
        hash.Append(text);
        bytes += text.Length;
    }

    void Open()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(DraftPath)!);
        if (earlier != DraftPath && File.Exists(DraftPath)) folder.MoveAside([Name + DraftEnding]);
        if (earlier == PathIn(folder.Location)) File.Move(earlier, DraftPath);
        else if (earlier is not null && earlier != DraftPath) File.Copy(earlier, DraftPath);
        draft = new(DraftPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
        draft.SetLength(bytes);
        draft.Position = bytes;
        if (earlier is null) Write(header);
    }

    /// <summary>Leaves the hash at the end of those bytes.</summary>
    bool StartsAs(string path, Extent saved)
    {
        if (!File.Exists(path) || new FileInfo(path).Length < saved.Bytes) return false;
        using FileStream file = File.OpenRead(path);
        hash.Reset();
        for (long left = saved.Bytes; left > 0; left -= BufferBytes)
        {
            Span<byte> block = buffer.AsSpan(0, (int)Math.Min(left, BufferBytes));
            file.ReadExactly(block);
            hash.Append(block);
        }

        return hash.GetCurrentHashAsUInt64() == saved.Hash;
    }

    bool StartsWithHeader(string path) => File.ReadLines(path).First() + '\n' == Encoding.UTF8.GetString(header);
}
