using System.Buffers.Binary;
using System.IO.Hashing;
using MessagePack;

namespace Pdes.Hosting.Checkpoints;

/// <summary>
/// A stream of MessagePack binaries: the header, the chunks, an empty one, and the XXH64 of all before it.
/// </summary>
static class CheckpointFile
{
    const int FrameBytes = 5;

    /// <summary>Returns once the file is on the disk itself.</summary>
    public static void Write(string path, byte[] header, IEnumerable<byte[]> chunks)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0);
        var hash = new XxHash64();
        foreach (byte[] part in chunks.Prepend(header).Append([])) WritePart(part);
        WritePart(hash.GetCurrentHash());
        file.Flush(flushToDisk: true);

        void WritePart(byte[] part)
        {
            byte[] frame = [MessagePackCode.Bin32, 0, 0, 0, 0];
            BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), part.Length);
            file.Write(frame);
            file.Write(part);
            hash.Append(part);
        }
    }

    /// <summary>The header and then the chunks. The checksum is tested as the last has been read.</summary>
    /// <exception cref="InvalidDataException">The file is cut short or damaged.</exception>
    public static IEnumerable<byte[]> Read(string path)
    {
        using FileStream file = File.OpenRead(path);
        var hash = new XxHash64();
        for (byte[] part = ReadPart(file); part.Length > 0; part = ReadPart(file))
        {
            yield return part;
            hash.Append(part);
        }

        byte[] checksum = ReadPart(file);
        if (!checksum.AsSpan().SequenceEqual(hash.GetCurrentHash()))
            throw new InvalidDataException("it is damaged: its checksum is wrong");
    }

    static byte[] ReadPart(FileStream file)
    {
        Span<byte> frame = stackalloc byte[FrameBytes];
        bool isWhole = file.ReadAtLeast(frame, FrameBytes, throwOnEndOfStream: false) == FrameBytes;
        if (isWhole && frame[0] != MessagePackCode.Bin32)
            throw new InvalidDataException("it is damaged, or not a checkpoint");
        int length = BinaryPrimitives.ReadInt32BigEndian(frame[1..]);
        if (!isWhole || (uint)length > file.Length - file.Position) throw new InvalidDataException("it is cut short");
        byte[] part = new byte[length];
        file.ReadExactly(part);
        return part;
    }
}
