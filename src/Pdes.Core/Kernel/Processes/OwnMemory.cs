namespace Pdes.Kernel;

/// <summary>One LP's block of <see cref="ProcessMemory"/>.</summary>
unsafe struct MemoryBlock
{
    public byte* Bytes;
    public int Capacity;

    // Only hints for prefetching, so it does no harm that they wrap in a large block.
    public ushort LastRead, LastWritten;
}

/// <summary>
/// The running LP's block, found once for each event. Offsets must be ones that it has allocated, and an allocation
/// may move its bytes.
/// </summary>
readonly unsafe struct OwnMemory(ProcessMemory all, MemoryBlock* block)
{
    public Span<byte> Used => all.Used(all.IndexOf(block));

    [MethodImpl(AggressiveInlining)]
    public ref readonly T Read<T>(int offset) where T : unmanaged
    {
        MemoryBlock* own = block;
        own->LastRead = (ushort)offset;
        return ref *(T*)(own->Bytes + offset);
    }

    [MethodImpl(AggressiveInlining)]
    public void Write<T>(int offset, in T value) where T : unmanaged
    {
        MemoryBlock* own = block;
        own->LastWritten = (ushort)offset;
        byte* place = own->Bytes + offset;
        all.Escrow?.Overwriting(offset, new(place, sizeof(T)));
        *(T*)place = value;
    }

    /// <summary>For many reads and writes in a row, with no allocation between them.</summary>
    [MethodImpl(AggressiveInlining)]
    public OwnItems<T> ItemsAt<T>(int offset) where T : unmanaged =>
        new((T*)(block->Bytes + offset), offset, all.Escrow);

    /// <inheritdoc cref="ProcessMemory.Allocate"/>
    public int Allocate(long bytes) => all.Allocate(all.IndexOf(block), bytes);
}

/// <summary>An array in an LP's block. Its user checks the indices.</summary>
readonly unsafe struct OwnItems<T>(T* items, int offset, Escrow? escrow) where T : unmanaged
{
    public bool AreKept => escrow is not null;

    /// <summary>Not for writing. It is not readonly, as reading it would then copy it.</summary>
    public ref T this[int index]
    {
        [MethodImpl(AggressiveInlining)]
        get => ref items[(uint)index];
    }

    [MethodImpl(AggressiveInlining)]
    public void Set(int index, in T item)
    {
        T* place = items + (uint)index;
        escrow?.Overwriting(offset + index * sizeof(T), new(place, sizeof(T)));
        *place = item;
    }

    /// <summary>Call it before writing to these in any other way than by <see cref="Set"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Keep(int first, int count) =>
        escrow?.Overwriting(offset + first * sizeof(T), new(items + (uint)first, count * sizeof(T)));
}
