using System.IO.Hashing;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// A part of a checkpoint's file that one rank writes: a stream of MessagePack binaries, then an empty one, and the
/// XXH64 of all before it. The first section begins with the header.
/// </summary>
static class Section
{
    const int FrameBytes = Packing.FrameBytes, ChecksumBytes = 8;

    // So that no page of a network disk is written by two hosts.
    const long Alignment = 1 << 16;

    public static long Aligned(long position) => (position + Alignment - 1) / Alignment * Alignment;

    public static long Length(Action<ChunkSink> source)
    {
        long length = 2 * FrameBytes + ChecksumBytes;
        source(chunk => length += FrameBytes + chunk.Length);
        return length;
    }

    public static void Write(Stream file, Action<ChunkSink> source)
    {
        var hash = new XxHash64();
        source(chunk =>
        {
            WritePart(file, chunk.Span);
            hash.Append(chunk.Span);
        });
        WritePart(file, []);
        WritePart(file, hash.GetCurrentHash());
    }

    /// <summary>Returns where it ends. The checksum is tested as the last chunk has been read.</summary>
    /// <exception cref="InvalidDataException">The file is cut short or damaged.</exception>
    public static long Read(string path, long start, ChunkSink sink)
    {
        using FileStream file = File.OpenRead(path);
        file.Position = start;
        var hash = new XxHash64();
        byte[] buffer = [];
        for (Memory<byte> chunk = ReadPart(file, ref buffer); !chunk.IsEmpty; chunk = ReadPart(file, ref buffer))
        {
            hash.Append(chunk.Span);
            sink(chunk);
        }

        if (ReadPart(file, ref buffer).Span.SequenceEqual(hash.GetCurrentHash())) return file.Position;
        throw new InvalidDataException("it is damaged: its checksum is wrong");
    }

    /// <summary>Unchecked.</summary>
    public static byte[] FirstChunk(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] buffer = [];
        return ReadPart(file, ref buffer).ToArray();
    }

    static void WritePart(Stream file, ReadOnlySpan<byte> part)
    {
        Span<byte> frame = stackalloc byte[FrameBytes];
        Packing.WriteFrame(frame, part.Length);
        file.Write(frame);
        file.Write(part);
    }

    static Memory<byte> ReadPart(FileStream file, ref byte[] buffer)
    {
        Span<byte> frame = stackalloc byte[FrameBytes];
        bool isWhole = file.ReadAtLeast(frame, FrameBytes, throwOnEndOfStream: false) == FrameBytes;
        if (!isWhole) throw new InvalidDataException("it is cut short");
        int length = Packing.ReadFrame(frame) ?? throw new InvalidDataException("it is damaged, or not a checkpoint");
        if ((uint)length > file.Length - file.Position) throw new InvalidDataException("it is cut short");
        if (buffer.Length < length) buffer = new byte[Math.Max(length, 2 * Chunks.WantedBytes)];
        file.ReadExactly(buffer, 0, length);
        return buffer.AsMemory(0, length);
    }
}
