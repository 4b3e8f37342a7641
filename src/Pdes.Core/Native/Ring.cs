namespace Pdes.Native;

/// <summary>
/// A queue of records of one size, each known by a position that never changes. A pointer to one holds until the
/// next <see cref="Append"/> or <see cref="Trim"/>. It must not be copied.
/// </summary>
unsafe struct Ring(int recordBytes) : IDisposable
{
    const int FirstCapacity = 256, CallsBeforeShrinking = 64;

    NativeBuffer<byte> buffer = new(FirstCapacity * recordBytes);
    long mask = FirstCapacity - 1;
    int roomyCalls;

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
        if (Tail - Head > mask) Resize(2 * (mask + 1));
        return this[Tail++];
    }

    /// <summary>
    /// Call it when the ring is at its fullest. It goes round all its room, and pushes that much out of the cache, so
    /// room that it has long not needed is given back.
    /// </summary>
    public void Trim()
    {
        roomyCalls = Tail - Head <= mask / 2 && mask >= FirstCapacity ? roomyCalls + 1 : 0;
        if (roomyCalls == CallsBeforeShrinking) Resize((mask + 1) / 2);
    }

    public void Dispose() => buffer.Dispose();

    [MethodImpl(NoInlining)]
    void Resize(long capacity)
    {
        Ring old = this;
        buffer = new(checked((int)capacity * recordBytes));
        mask = capacity - 1;
        roomyCalls = 0;
        for (long position = Head; position < Tail; position++)
            Buffer.MemoryCopy(old[position], this[position], recordBytes, recordBytes);
        old.Dispose();
    }
}
