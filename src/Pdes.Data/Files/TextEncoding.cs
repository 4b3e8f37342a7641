using System.Buffers;
using System.Text;

namespace Pdes.Data;

/// <summary>Tells how an editor or a spreadsheet encoded a file.</summary>
static class TextEncoding
{
    const int MostStrayZeros = 2;

    /// <exception cref="InvalidDataException">It is not text.</exception>
    public static Encoding Of(ReadOnlySpan<byte> start, string path)
    {
        if (ArchiveOf(start) is { } archive)
            throw new InvalidDataException($"'{path}' is packed with {archive}. Unpack it, or pack it with gzip");
        return start switch
        {
            [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xef, 0xbb, 0xbf, ..] => Encoding.UTF8,
            [0xff, 0xfe, ..] or [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0xfe, 0xff, ..] or [0, not 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ when start[..Math.Min(start.Length, 512)].Count((byte)0) > MostStrayZeros =>
                throw new InvalidDataException($"'{path}' is not a text file. From a spreadsheet, save it as xlsx or "
                    + "CSV; from a capture program, as pcapng; an archive must be unpacked"),
            _ => IsMostlyUtf8(start) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
    }

    static string? ArchiveOf(ReadOnlySpan<byte> start) => start switch
    {
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => "bzip2",
        [0xfd, (byte)'7', (byte)'z', ..] => "xz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd",
        [0x04, 0x22, 0x4d, 0x18, ..] => "lz4",
        [0x1f, 0x9d, ..] => "compress",
        _ => null,
    };

    /// <summary>
    /// Text in a code page is hardly ever valid UTF-8 beyond ASCII, so one letter that is outweighs a few stray bytes.
    /// </summary>
    static bool IsMostlyUtf8(ReadOnlySpan<byte> start)
    {
        int letters = 0, strays = 0;
        while (true)
        {
            int at = start.IndexOfAnyExceptInRange((byte)0, (byte)127);
            if (at < 0) break;
            OperationStatus status = Rune.DecodeFromUtf8(start[at..], out _, out int length);
            if (status == OperationStatus.Done) letters++;
            if (status == OperationStatus.InvalidData) strays++;
            start = start[(at + length)..];
        }

        return 3 * letters >= strays;
    }
}
