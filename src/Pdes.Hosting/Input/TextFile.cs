using System.Text;
using System.Text.Unicode;

namespace Pdes.Hosting.Input;

/// <summary>The one place that opens the user's text files, in whatever encoding an editor or a spreadsheet saved them.</summary>
static class TextFile
{
    const int MostCharacters = 64 << 20, SniffedBytes = 1 << 20;

    /// <summary>The whole text, with plain line ends.</summary>
    /// <exception cref="InvalidDataException">With a message that names the file and the cause.</exception>
    public static string Read(string path, int mostCharacters = MostCharacters)
    {
        using StreamReader reader = Open(path);
        var text = new StringBuilder();
        Span<char> buffer = stackalloc char[4096];
        for (int count; (count = reader.Read(buffer)) > 0; text.Append(buffer[..count]))
            if (text.Length > mostCharacters) throw new InvalidDataException($"'{path}' is over the limit of {mostCharacters >> 20} MB");
        return text.Replace("\r\n", "\n").Replace('\r', '\n').ToString();
    }

    /// <inheritdoc cref="Read"/>
    public static StreamReader Open(string path)
    {
        try
        {
            if (Directory.Exists(path)) throw new InvalidDataException($"'{path}' is a folder, not a file");
            FileStream file = File.OpenRead(path);
            byte[] start = new byte[file.CanSeek && file.Length > 0 ? Math.Min(file.Length, SniffedBytes) : SniffedBytes];
            int count = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);

            // A pipe cannot be read twice.
            if (!file.CanSeek && count == SniffedBytes) throw new InvalidDataException($"'{path}' is a pipe with more than 1 MB. Save it to a file");
            if (file.CanSeek) file.Position = 0;
            else file.Dispose();
            return new(file.CanSeek ? file : new MemoryStream(start, 0, count), EncodingOf(start.AsSpan(0, count), path), detectEncodingFromByteOrderMarks: true);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidDataException($"there is no file '{path}'");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidDataException($"cannot read '{path}': {error.Message}");
        }
    }

    /// <summary>A byte-order mark, if there is one, overrides this.</summary>
    static Encoding EncodingOf(ReadOnlySpan<byte> start, string path) => start switch
    {
        [0xff, 0xfe, ..] or [0xfe, 0xff, ..] or [0, 0, 0xfe, 0xff, ..] => Encoding.Unicode,
        [not 0, 0, _, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, _, ..] => Encoding.BigEndianUnicode,
        _ when start[..Math.Min(start.Length, 512)].Contains((byte)0) => throw new InvalidDataException($"'{path}' is not a text file. From a spreadsheet, save it as CSV"),

        // A sample may end inside a character.
        _ when Utf8.IsValid(start.Length < SniffedBytes ? start : start[..(start.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)]) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
