using System.Text;

namespace Pdes.Data;

/// <summary>
/// A file of the user's, which can be read from its start any number of times, through gzip if it is packed.
/// </summary>
sealed class DataFile
{
    const int SniffedBytes = 1 << 16, LeastBufferBytes = 256;
    const int MostPipedBytes = 64 << 20;

    // What cannot be read from the path again: a pipe, or a sheet.
    readonly byte[]? held;
    readonly bool isPacked;

    /// <exception cref="InvalidDataException">With a message that names the file and the cause.</exception>
    public DataFile(string path)
    {
        Path = path;
        if (Directory.Exists(path)) throw new InvalidDataException($"'{path}' is a folder, not a file");
        using (FileStream file = OpenFile()) held = file.CanSeek ? null : Drain(file);
        Start = ReadStart();
        isPacked = Start is [0x1f, 0x8b, ..];
        if (isPacked) Start = ReadStart();
    }

    /// <summary>Text that has been taken out of the file at that path.</summary>
    public DataFile(string path, byte[] contents)
    {
        Path = path;
        held = contents;
        Start = ReadStart();
    }

    public string Path { get; }

    /// <summary>The first bytes of the contents.</summary>
    public byte[] Start { get; }

    /// <summary>Less for a short file, as a scenario may have thousands.</summary>
    public int BufferBytes => Math.Max(Start.Length, LeastBufferBytes);

    /// <summary>Reading it throws only <see cref="InvalidDataException"/>, with a message for the user.</summary>
    public Stream Open()
    {
        Stream stored = held is null ? OpenFile() : new MemoryStream(held);
        return new ExplainingStream(isPacked ? new GzipMembers(stored) : stored, Path);
    }

    public StreamReader OpenText() =>
        new(Open(), TextEncoding.Of(Start, Path), detectEncodingFromByteOrderMarks: true, BufferBytes);

    public Stream OpenUtf8() => Encoding.CreateTranscodingStream(Open(), TextEncoding.Of(Start, Path), Encoding.UTF8);

    FileStream OpenFile()
    {
        try
        {
            // A spreadsheet or a capture may still have it open.
            return new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InvalidDataException($"there is no file '{Path}'");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidDataException($"cannot read '{Path}': {error.Message}");
        }
    }

    byte[] ReadStart()
    {
        using Stream contents = Open();
        byte[] start = new byte[SniffedBytes];
        int count = contents.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start[..count];
    }

    byte[] Drain(Stream pipe)
    {
        var all = new MemoryStream();
        byte[] block = new byte[SniffedBytes];
        for (int count = pipe.Read(block); count > 0; count = pipe.Read(block))
        {
            all.Write(block, 0, count);
            if (all.Length > MostPipedBytes) throw PipeTooLong();
        }

        return all.ToArray();
    }

    InvalidDataException PipeTooLong() =>
        new($"'{Path}' is a pipe with more than {MostPipedBytes >> 20} MB. Save it to a file");
}
