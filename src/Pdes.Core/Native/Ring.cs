namespace Pdes.Native;

/// <summary>
/// A queue of records of one size, each known by a position that never changes. A pointer to one holds until the
/// next <see cref="Append"/>. It must not be copied.
/// </summary>
unsafe struct Ring(int recordBytes) : IDisposable
{
    const int FirstCapacity = 256;

    NativeBuffer<byte> buffer = new(FirstCapacity * recordBytes);
    long mask = FirstCapacity - 1;

    /// <summary>The position of the oldest record. Raise it to drop records.</summary>
    public long Head { get; set; }

    /// <summary>The position after the newest. Lower it to drop records.</summary>
    public long Tail { get; set; }

    public readonly long Bytes => (Tail - Head) * recordBytes;

    public readonly void* this[long position]
    {
        [MethodImpl(AggressiveInlining)]
        get => buffer.Items + (position & mask) * recordBytes;
    }

    [MethodImpl(AggressiveInlining)]
    public void* Append()
    {
        if (Tail - Head > mask) Grow();
        return this[Tail++];
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(NoInlining)]
    void Grow()
    {
        Ring old = this;
        buffer = new(checked(2 * buffer.Capacity));
        mask = 2 * mask + 1;
        for (long position = Head; position < Tail; position++)
            Buffer.MemoryCopy(old[position], this[position], recordBytes, recordBytes);
        old.Dispose();
    }
}
