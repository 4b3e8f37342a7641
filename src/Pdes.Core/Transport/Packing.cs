using System.Buffers;
using System.Buffers.Binary;

namespace Pdes.Transport;

/// <summary>
/// Control messages are written with MessagePack's own writer. Its serialiser would generate code at
/// start-up, on every rank.
/// </summary>
static class Packing
{
    /// <summary>A frame goes before a binary and gives its length, always in this many bytes.</summary>
    public const int FrameBytes = 5;

    public delegate void Contents(ref MessagePackWriter writer);

    public static byte[] ReadByteArray(this ref MessagePackReader reader) => reader.ReadBytes()?.ToArray() ?? [];

    /// <summary>The same without a copy. The reader must be over one block of memory.</summary>
    public static ReadOnlySpan<byte> ReadSpan(this ref MessagePackReader reader) =>
        reader.ReadBytes() is { } bytes ? bytes.FirstSpan : [];

    public static void WriteFrame(Span<byte> frame, int length)
    {
        frame[0] = MessagePackCode.Bin32;
        BinaryPrimitives.WriteInt32BigEndian(frame[1..], length);
    }

    /// <summary>The length that it gives; null if it is no frame.</summary>
    public static int? ReadFrame(ReadOnlySpan<byte> frame) =>
        frame[0] == MessagePackCode.Bin32 ? BinaryPrimitives.ReadInt32BigEndian(frame[1..]) : null;

    public static byte[] Pack(Contents write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        write(ref writer);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static byte[] Join(byte[][] parts)
    {
        var whole = new MemoryStream(parts.Sum(part => part.Length));
        foreach (byte[] part in parts) whole.Write(part);
        return whole.GetBuffer();
    }
}
