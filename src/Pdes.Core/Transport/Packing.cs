using System.Buffers;
using MessagePack;

namespace Pdes.Transport;

/// <summary>
/// Control messages are written with MessagePack's own writer. Its serialiser would generate code at
/// start-up, on every rank.
/// </summary>
static class Packing
{
    public delegate void Contents(ref MessagePackWriter writer);

    public static byte[] ReadByteArray(this ref MessagePackReader reader) => reader.ReadBytes()?.ToArray() ?? [];

    /// <summary>The same without a copy. The reader must be over one block of memory.</summary>
    public static ReadOnlySpan<byte> ReadSpan(this ref MessagePackReader reader) =>
        reader.ReadBytes() is { } bytes ? bytes.FirstSpan : [];

    public static byte[] Pack(Contents write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        var writer = new MessagePackWriter(buffer);
        write(ref writer);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }
}
