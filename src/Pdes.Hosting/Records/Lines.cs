using System.Runtime.InteropServices;
using Pdes.Kernel;

namespace Pdes.Hosting.Records;

/// <summary>Rows as text, in order, each with its key.</summary>
sealed class Lines
{
    Entry[] entries = [];
    byte[] text = [];

    public int Count { get; private set; }

    public ref readonly RowKey this[int line] => ref entries[line].Key;

    public static Lines Read(ref MessagePackReader reader)
    {
        Entry[] entries = MemoryMarshal.Cast<byte, Entry>(reader.ReadSpan()).ToArray();
        return new() { entries = entries, Count = entries.Length, text = reader.ReadByteArray() };
    }

    /// <summary>The lines from <paramref name="first"/> to before <paramref name="end"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<byte> Text(int first, int end) => text.AsSpan(StartOf(first)..StartOf(end));

    /// <summary>The place for the next line, which <see cref="Add(in RowKey, int)"/> then enters.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<byte> Room(int bytes)
    {
        int start = StartOf(Count);
        if (text.Length - start < bytes) Array.Resize(ref text, (int)Math.Min(2L * (start + bytes), Array.MaxLength));
        return text.AsSpan(start, bytes);
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(in RowKey key, int length)
    {
        if (Count == entries.Length) Array.Resize(ref entries, Math.Max(64, 2 * Count));
        entries[Count] = new(key, end: StartOf(Count) + length);
        Count++;
    }

    public void Add(Lines other, int line)
    {
        ReadOnlySpan<byte> own = other.Text(line, line + 1);
        own.CopyTo(Room(own.Length));
        Add(other[line], own.Length);
    }

    public void Clear() => Count = 0;

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(MemoryMarshal.AsBytes(entries.AsSpan(0, Count)));
        writer.Write(Text(0, Count));
    }

    [MethodImpl(AggressiveInlining)]
    int StartOf(int line) => line == 0 ? 0 : entries[line - 1].End;

    readonly struct Entry(RowKey key, int end)
    {
        public readonly RowKey Key = key;
        public readonly int End = end;
    }
}
