namespace Pdes.Modeling;

/// <summary>
/// An array in an LP's state, sized at run time. It starts empty. Like a <see cref="Line{T}"/> it is a handle: keep it
/// in a field that is not readonly, and do not copy it.
/// </summary>
[Handle]
public struct Slots<T> where T : unmanaged
{
    int offset, capacity;

    public int Length { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public readonly T At<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        sim.Memory.Read<T>(OffsetOf(index));

    [MethodImpl(AggressiveInlining)]
    public readonly void Set<TMessage>(int index, in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        sim.Memory.Write(OffsetOf(index), item);

    /// <summary>Keeps the items that still fit. New ones are 0.</summary>
    public void Resize<TMessage>(int length, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (length < 0) throw new ModelException($"it asked for {length} slots");
        int before = Length;
        bool grows = length > capacity;
        if (grows) Grow(length, sim.Memory);
        Length = length;
        for (int index = before; index < length && !grows; index++) Set(index, default, ref sim);
    }

    /// <summary>
    /// Adds so many slots of 0. Where these are the LP's only collection, that copies nothing and leaves no room to
    /// spare.
    /// </summary>
    public void Extend<TMessage>(int count, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (count < 0) throw new ModelException($"it asked for {count} more slots");
        bool isLast = Length == capacity && offset + capacity * Unsafe.SizeOf<T>() == sim.Memory.Used.Length;
        if (capacity == 0 || !isLast)
        {
            Resize(Length + count, ref sim);
            return;
        }

        int added = sim.Memory.Allocate((long)count * Unsafe.SizeOf<T>());
        sim.Memory.Used[added..].Clear();
        capacity += count;
        Length = capacity;
    }

    /// <summary>The slots in their place, until the handler returns or any collection of the LP grows.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly OpenSlots<T> Open<TMessage>(scoped ref Context<TMessage> sim) where TMessage : unmanaged =>
        new(sim.Memory.ItemsAt<T>(offset), Length);

    [MethodImpl(AggressiveInlining)]
    readonly int OffsetOf(int index)
    {
        if ((uint)index >= (uint)Length) ThrowOutside(index, Length);
        return offset + index * Unsafe.SizeOf<T>();
    }

    static void ThrowOutside(int index, int length) => throw new ModelException(length == 0
        ? "it used slots that it has not yet given a length with Resize"
        : $"it asked for slot {index} of {length}");

    void Grow(int length, OwnMemory memory)
    {
        int larger = Math.Max(length, 2 * capacity);
        int moved = memory.Allocate((long)larger * Unsafe.SizeOf<T>());
        Span<byte> block = memory.Used;
        block[moved..].Clear();
        block.Slice(offset, Length * Unsafe.SizeOf<T>()).CopyTo(block[moved..]);
        (offset, capacity) = (moved, larger);
    }
}
