using System.Runtime.InteropServices;

namespace Pdes.Transport.Mpi;

/// <summary>
/// A queue of messages from many processes to one, in memory that they share. That memory starts as zeros. No call
/// waits, so a writer that loses its core while it holds the lock only makes the others try again later.
/// </summary>
/// <remarks>
/// The reader watches the stamp of the next record and no count, so a short message costs it one cache line.
/// </remarks>
/// <param name="capacity">A power of two.</param>
sealed unsafe class SharedRing(byte* memory, int capacity)
{
    /// <summary>The bytes that it needs beside its capacity.</summary>
    public const int ControlBytes = 256;

    const int CacheLine = 64;

    // The sender of a record that only fills up the ring's end.
    const int Nobody = -1;

    readonly Control* control = (Control*)memory;
    long readPosition;

    /// <summary>The longest piece of a message that one record takes.</summary>
    public int LongestPiece => capacity / 4;

    /// <summary>False if there is no room at present, or another writer is at work.</summary>
    public bool TryWrite(int from, ReadOnlySpan<byte> piece, bool isLast)
    {
        if (Interlocked.CompareExchange(ref control->Lock, 1, 0) != 0) return false;
        int bytes = RecordBytes(piece.Length);
        int bytesToEnd = capacity - (int)(control->Written & (capacity - 1));
        int filler = bytes > bytesToEnd ? bytesToEnd : 0;
        bool fits = HasRoomFor(filler + bytes + CacheLine);
        if (fits)
        {
            if (filler > 0) Publish(Nobody, filler - sizeof(Header), isLast: true);
            piece.CopyTo(new(HeaderAt(control->Written) + 1, piece.Length));
            Publish(from, piece.Length, isLast);
        }

        Volatile.Write(ref control->Lock, 0);
        return fits;
    }

    /// <summary>The piece holds until the next call.</summary>
    public bool TryRead(out int from, out ReadOnlySpan<byte> piece, out bool isLast)
    {
        while (true)
        {
            if (control->Freed != readPosition) Volatile.Write(ref control->Freed, readPosition);
            Header* header = HeaderAt(readPosition);
            if (Volatile.Read(ref header->Stamp) != StampOf(readPosition)) break;
            readPosition += RecordBytes(header->Length);
            if (header->From == Nobody) continue;
            from = header->From;
            piece = new(header + 1, header->Length);
            isLast = header->IsLast;
            return true;
        }

        from = Nobody;
        piece = default;
        isLast = false;
        return false;
    }

    static long StampOf(long position) => position + 1;

    static int RecordBytes(int length) => (sizeof(Header) + length + CacheLine - 1) & -CacheLine;

    Header* HeaderAt(long position) => (Header*)(memory + ControlBytes + (position & (capacity - 1)));

    // Looking at the reader's line takes it out of that core's cache, so it is done only when the ring seems full.
    bool HasRoomFor(int bytes)
    {
        long needsFreed = control->Written + bytes - capacity;
        if (control->KnownToBeFreed < needsFreed) control->KnownToBeFreed = Volatile.Read(ref control->Freed);
        return control->KnownToBeFreed >= needsFreed;
    }

    void Publish(int from, int length, bool isLast)
    {
        long position = control->Written;
        control->Written += RecordBytes(length);

        // The bytes of an old message might by chance look like the next stamp.
        Header* next = HeaderAt(control->Written);
        if (next->Stamp == StampOf(control->Written)) next->Stamp = 0;

        Header* header = HeaderAt(position);
        header->From = from;
        header->Length = length;
        header->IsLast = isLast;
        Volatile.Write(ref header->Stamp, StampOf(position));
    }

    /// <summary>The writers' fields and the reader's lie apart, by two lines as cores fetch those in pairs.</summary>
    [StructLayout(LayoutKind.Explicit)]
    struct Control
    {
        [FieldOffset(0)]
        public int Lock;

        [FieldOffset(8)]
        public long Written;

        [FieldOffset(16)]
        public long KnownToBeFreed;

        [FieldOffset(2 * CacheLine)]
        public long Freed;
    }

    struct Header
    {
        public long Stamp;
        public int From;
        public int Length;
        public bool IsLast;
    }
}
