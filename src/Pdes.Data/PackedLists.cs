using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Data;

/// <summary>Lists in MessagePack: plain values as one binary of their bytes, and texts as an array.</summary>
static class PackedLists
{
    public static T[] ReadValues<T>(this ref MessagePackReader reader) where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(reader.ReadByteArray()).ToArray();

    public static void WriteValues<T>(this ref MessagePackWriter writer, ReadOnlySpan<T> values) where T : unmanaged =>
        writer.Write(MemoryMarshal.AsBytes(values));

    public static List<string> ReadTexts(this ref MessagePackReader reader)
    {
        var texts = new List<string>();
        for (int left = reader.ReadArrayHeader(); left > 0; left--) texts.Add(reader.ReadString()!);
        return texts;
    }

    public static void WriteTexts(this ref MessagePackWriter writer, IReadOnlyList<string> texts)
    {
        writer.WriteArrayHeader(texts.Count);
        foreach (string text in texts) writer.Write(text);
    }
}
