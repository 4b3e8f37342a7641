namespace Pdes.Modeling;

/// <summary>Runs of <see cref="Slots{T}"/> in their place, for a model that lays out data of its own there.</summary>
public readonly ref struct OpenSlots<T> where T : unmanaged
{
    readonly OwnItems<T> items;
    readonly int length;

    [MethodImpl(AggressiveInlining)]
    internal OpenSlots(OwnItems<T> items, int length)
    {
        this.items = items;
        this.length = length;
    }

    /// <summary>Whether the event may be undone. If not, one <see cref="Edit"/> of all slots costs nothing.</summary>
    public bool KeepsEdits => items.AreKept;

    [MethodImpl(AggressiveInlining)]
    public ReadOnlySpan<T> Read(int first, int count)
    {
        Check(first, count);
        return MemoryMarshal.CreateReadOnlySpan(ref items[first], count);
    }

    /// <summary>The same, to write to. What they hold now is kept for a rollback.</summary>
    [MethodImpl(AggressiveInlining)]
    public Span<T> Edit(int first, int count)
    {
        Check(first, count);
        items.Keep(first, count);
        return MemoryMarshal.CreateSpan(ref items[first], count);
    }

    static void ThrowOutside(int first, int count) =>
        throw new ModelException($"it asked for {count} slots from {first}, and has too few");

    [MethodImpl(AggressiveInlining)]
    void Check(int first, int count)
    {
        if ((ulong)(uint)first + (uint)count > (uint)length) ThrowOutside(first, count);
    }
}
