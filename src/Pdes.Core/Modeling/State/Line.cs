namespace Pdes.Modeling;

/// <summary>
/// A waiting line, or any list, in an LP's state. Rollbacks and checkpoints include it. It is a handle to the LP's
/// own memory: keep it in a field that is not readonly, and do not copy it or send it in a message.
/// </summary>
[Handle]
public struct Line<T> where T : unmanaged
{
    int offset, capacity, first;

    public int Count { get; private set; }

    /// <summary>The item at <paramref name="index"/>, from 0 at the front.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly T At<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        sim.Memory.Read<T>(OffsetOf(Checked(index)));

    [MethodImpl(AggressiveInlining)]
    public readonly void Set<TMessage>(int index, in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        sim.Memory.Write(OffsetOf(Checked(index)), item);

    /// <summary>Adds at the back.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (Count == capacity) this = Grown(this, sim.Memory);
        int index = Count++;
        sim.Memory.Write(OffsetOf(index), item);
    }

    /// <summary>Adds before the item at <paramref name="index"/>, moving the shorter side.</summary>
    public void Insert<TMessage>(int index, in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (index != Count) Checked(index);
        if (Count == capacity) this = Grown(this, sim.Memory);
        int countBefore = Count++;
        if (index < countBefore / 2)
        {
            first = (first - 1) & (capacity - 1);
            for (int place = 0; place < index; place++) Set(place, At(place + 1, ref sim), ref sim);
        }
        else
        {
            for (int place = Count - 1; place > index; place--) Set(place, At(place - 1, ref sim), ref sim);
        }

        Set(index, item, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T item = At(0, ref sim);
        Count--;

        // With the last mask an empty line starts again at its first place, which is likely to be in cache.
        first = (first + 1) & (capacity - 1) & (-Count >> 31);
        return item;
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeLast<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T item = At(Count - 1, ref sim);
        Count--;
        return item;
    }

    /// <summary>An item in its place, which holds until the LP's next allocation.</summary>
    [MethodImpl(AggressiveInlining)]
    internal readonly ref readonly T Peek<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        ref sim.Memory.Read<T>(OffsetOf(Checked(index)));

    public void Clear() => Count = 0;

    internal void DropLast() => Count--;

    public T TakeAt<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T item = At(index, ref sim);
        if (index < Count / 2)
        {
            for (int place = index; place > 0; place--) Set(place, At(place - 1, ref sim), ref sim);
            first = (first + 1) & (capacity - 1);
        }
        else
        {
            for (int place = index; place < Count - 1; place++) Set(place, At(place + 1, ref sim), ref sim);
        }

        Count--;
        return item;
    }

    /// <summary>Only for a line whose front has never been taken, so that it has not wrapped.</summary>
    [MethodImpl(AggressiveInlining)]
    internal readonly OwnItems<T> Unwrapped<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged =>
        sim.Memory.ItemsAt<T>(offset);

    [MethodImpl(AggressiveInlining)]
    readonly int OffsetOf(int index) => offset + ((first + index) & (capacity - 1)) * Unsafe.SizeOf<T>();

    [MethodImpl(AggressiveInlining)]
    readonly int Checked(int index)
    {
        if ((uint)index >= (uint)Count) ThrowOutside(index, Count);
        return index;
    }

    static void ThrowOutside(int index, int count) => throw new ModelException(count == 0
        ? "it read from an empty line"
        : $"it asked for item {index} of a line of {count}");

    /// <summary>By value, as a caller's own copy could not stay in registers if its address were taken.</summary>
    [MethodImpl(NoInlining)]
    static Line<T> Grown(Line<T> line, OwnMemory memory)
    {
        bool isLast = line.capacity > 0 && line.offset + line.capacity * Unsafe.SizeOf<T>() == memory.Used.Length;
        if (isLast) line.GrowInPlace(memory);
        else line.Move(memory);
        return line;
    }

    /// <summary>The items that had wrapped round to the start go on behind the others.</summary>
    void GrowInPlace(OwnMemory memory)
    {
        int added = memory.Allocate((long)capacity * Unsafe.SizeOf<T>());
        memory.Used.Slice(offset, first * Unsafe.SizeOf<T>()).CopyTo(memory.Used[added..]);
        capacity *= 2;
    }

    void Move(OwnMemory memory)
    {
        int larger = Math.Max(4, 2 * capacity);
        int moved = memory.Allocate((long)larger * Unsafe.SizeOf<T>());
        Span<T> items = MemoryMarshal.Cast<byte, T>(memory.Used[moved..]);
        for (int index = 0; index < Count; index++) items[index] = memory.Read<T>(OffsetOf(index));
        (offset, capacity, first) = (moved, larger, 0);
    }
}
