using System.IO.Hashing;
using System.Text;

namespace Pdes.Hosting.Records;

/// <summary>How much of a table's file has been written.</summary>
readonly record struct Extent(long Rows, long Bytes, ulong Hash);

/// <summary>The file of one table. Until the run's result is saved, it is a draft beside its final place.</summary>
/// <remarks>
/// Nothing on the disk changes before the first rows, so a resume that is refused loses none. The only rows that are
/// ever cut are those of a draft past its last checkpoint.
/// </remarks>
sealed class RecordFile(OutputFolder folder, RecordShape table, byte[] header) : IDisposable
{
    const string DraftEnding = ".partial";
    const int BufferBytes = 1 << 20;

    readonly XxHash3 hash = new();
    long bytes;
    FileStream? draft;

    // The file that holds the rows before the checkpoint; null for a new run.
    string? earlier;

    public long Rows { get; private set; }

    /// <summary>Those that a resumed file has, to which its table may since have added; 0 for a new one.</summary>
    public int Columns { get; private set; }

    /// <summary>Within the output folder.</summary>
    public string Name { get; } = NameOf(table);

    public string DraftPath => PathIn(folder.Location) + DraftEnding;

    NeededBytes Needed => new(DraftPath);

    BackgroundWriter Writer => field ??= new(text => Write(text.Span));

    public static string NameOf(RecordShape table) => $"{(table.IsOfResult ? "" : "records/")}{table.Name}.csv";

    /// <summary>The names of its file, and of those that are made from it.</summary>
    public static IEnumerable<string> NamesOf(RecordShape table) =>
        table.Views.Select(view => NameOf(table, view)).Prepend(NameOf(table));

    /// <summary>Once it is closed.</summary>
    public IEnumerable<ResultFile> WithViews() => table.Views
        .Select(view => new ResultFile(NameOf(table, view), stream => Convert(view, stream)))
        .Prepend(new(Name, Write: null) { Draft = DraftPath });

    /// <summary>Finds the rows that a checkpoint follows on, here or in the folder that its run had.</summary>
    public void GoOnFrom(Extent saved, string itsFolder)
    {
        if (saved.Bytes == 0) return;
        earlier = FindIn(folder.Location, saved) ?? FindIn(itsFolder, saved) ?? throw Gone(saved, itsFolder);
        string columns = File.ReadLines(earlier).First();
        Columns = columns.Split(',').Length;
        if (!Encoding.UTF8.GetString(header).Replace('\n', ',').StartsWith($"{columns},", StringComparison.Ordinal))
        {
            throw new BadInputException($"The columns of the table '{table.Name}' are no longer those of '{earlier}'. "
                + $"Give its row the fields for {columns} again, in that order, or start a new run.");
        }

        Rows = saved.Rows;
        bytes = saved.Bytes;
    }

    [MethodImpl(AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> lines, int rows)
    {
        Rows += rows;
        Writer.Append(lines);
    }

    /// <summary>Returns once all rows so far are on the disk itself.</summary>
    public Extent Secure()
    {
        Writer.Flush();
        DurableFile.Sync(draft!);
        Needed.Write(bytes);
        return new(Rows, bytes, hash.GetCurrentHashAsUInt64());
    }

    /// <summary>At the end of the run, whose result needs all rows.</summary>
    public void Close()
    {
        Writer.Flush();
        DurableFile.Sync(draft!);
        Dispose();
        Needed.Forget();
    }

    public void Dispose()
    {
        Writer.Abandon();
        draft?.Dispose();
    }

    static string NameOf(RecordShape table, RecordView view) => Path.ChangeExtension(NameOf(table), view.Extension);

    void Convert(RecordView view, Stream converted)
    {
        using StreamReader rows = File.OpenText(DraftPath);
        view.Convert(rows, converted);
    }

    string PathIn(string outFolder) => Path.GetFullPath(Path.Combine(outFolder, Name));

    string? FindIn(string outFolder, Extent saved) =>
        Array.Find([PathIn(outFolder) + DraftEnding, PathIn(outFolder)], place => StartsAs(place, saved));

    BadInputException Gone(Extent saved, string itsFolder)
    {
        string? keeper = OutputFolder.EarlierFoldersOf(itsFolder).FirstOrDefault(old => FindIn(old, saved) is not null);
        string remedy = keeper is null
            ? "Put that file back, or give --out the folder that now has it."
            : $"Another run has moved them aside. Go on there with --out {keeper}";
        return new($"This run keeps records, but '{PathIn(itsFolder)}' is gone, or no longer starts with its "
            + $"{saved.Rows:N0} rows so far. {remedy}");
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
        if (earlier != DraftPath || Needed.Read() > bytes) BeginDraft();
        draft = new(DraftPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
        draft.SetLength(bytes);
        draft.Position = bytes;
        Needed.Write(bytes);
        if (earlier is null) Write(header);
    }

    /// <summary>A finished file with later rows stays until a new result moves it aside with its own.</summary>
    void BeginDraft()
    {
        string? source = earlier;
        if (File.Exists(DraftPath))
        {
            folder.MoveAside([Name + DraftEnding]);
            if (source == DraftPath) source = PathIn(folder.EarlierFolder()) + DraftEnding;
        }

        Needed.Forget();
        if (source is null) return;
        if (source == PathIn(folder.Location) && new FileInfo(source).Length == bytes) File.Move(source, DraftPath);
        else File.Copy(source, DraftPath);
    }

    /// <summary>Leaves the hash at the end of those bytes.</summary>
    bool StartsAs(string path, Extent saved)
    {
        if (!File.Exists(path) || new FileInfo(path).Length < saved.Bytes) return false;
        using FileStream file = File.OpenRead(path);
        hash.Reset();
        byte[] buffer = new byte[BufferBytes];
        for (long left = saved.Bytes; left > 0; left -= BufferBytes)
        {
            Span<byte> block = buffer.AsSpan(0, (int)Math.Min(left, BufferBytes));
            file.ReadExactly(block);
            hash.Append(block);
        }

        return hash.GetCurrentHashAsUInt64() == saved.Hash;
    }
}
