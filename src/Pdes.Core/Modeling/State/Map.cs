namespace Pdes.Modeling;

/// <summary>
/// A dictionary in an LP's state. Two keys are the same if their fields have the same bits. Like a
/// <see cref="Line{T}"/> it is a handle: keep it in a field that is not readonly, and do not copy it.
/// </summary>
[Handle]
public struct Map<TKey, TValue> where TKey : unmanaged where TValue : unmanaged
{
    const int Free = 0, FewestSlots = 8;

    Line<Entry> entries;

    // Open addressing, at most half full. A slot holds an entry's index plus 1.
    Slots<int> table;

    public readonly int Count => entries.Count;

    /// <summary>
    /// For going through all, from 0. They are in the order added, but for the last taking the place of one removed.
    /// </summary>
    public readonly (TKey Key, TValue Value) At<TMessage>(int index, ref Context<TMessage> sim)
        where TMessage : unmanaged
    {
        Entry entry = entries.At(index, ref sim);
        return (entry.Key, entry.Value);
    }

    public readonly bool Contains<TMessage>(in TKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        IndexOf(key, ref sim) >= 0;

    /// <summary>Null if the key is not there.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly TValue? Find<TMessage>(in TKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        IndexOf(key, ref sim) is >= 0 and var index ? entries.Peek(index, ref sim).Value : null;

    /// <summary>The key must be there.</summary>
    public readonly TValue Get<TMessage>(in TKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        Find(key, ref sim) ?? throw new ModelException($"it asked a map for the key {key}, which is not there");

    /// <summary>Adds the key, or replaces its value.</summary>
    public void Set<TMessage>(in TKey key, in TValue value, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (2 * Count >= table.Length) Grow(ref sim);
        int slot = SlotOf(key, ref sim);
        int index = table.At(slot, ref sim) - 1;
        if (index >= 0)
        {
            entries.Set(index, new(key, value), ref sim);
            return;
        }

        entries.Add(new(key, value), ref sim);
        table.Set(slot, Count, ref sim);
    }

    /// <summary>False if the key was not there.</summary>
    public bool Remove<TMessage>(in TKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int index = IndexOf(key, ref sim);
        if (index < 0) return false;
        Vacate(SlotOf(key, ref sim), ref sim);
        if (index < Count - 1)
        {
            Entry last = entries.At(Count - 1, ref sim);
            table.Set(SlotOf(last.Key, ref sim), index + 1, ref sim);
            entries.Set(index, last, ref sim);
        }

        entries.TakeLast(ref sim);
        return true;
    }

    public void Clear<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        while (Count > 0) Remove(entries.At(Count - 1, ref sim).Key, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    readonly int IndexOf<TMessage>(in TKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        Count == 0 ? -1 : table.At(SlotOf(key, ref sim), ref sim) - 1;

    readonly int Wrapped(int slot) => slot & (table.Length - 1);

    [MethodImpl(AggressiveInlining)]
    readonly int HomeOf(in TKey key) => Wrapped((int)KeyBits<TKey>.Hash(key));

    /// <summary>The slot that has the key, or else the free one where it belongs.</summary>
    [MethodImpl(AggressiveInlining)]
    readonly int SlotOf<TMessage>(in TKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        for (int slot = HomeOf(key); ; slot = Wrapped(slot + 1))
        {
            int held = table.At(slot, ref sim);
            if (held == Free || KeyBits<TKey>.AreEqual(entries.Peek(held - 1, ref sim).Key, key)) return slot;
        }
    }

    /// <summary>Later keys move back into the hole, unless that lies before their home.</summary>
    readonly void Vacate<TMessage>(int hole, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        for (int slot = Wrapped(hole + 1); table.At(slot, ref sim) != Free; slot = Wrapped(slot + 1))
        {
            int held = table.At(slot, ref sim);
            int home = HomeOf(entries.At(held - 1, ref sim).Key);
            if (Wrapped(slot - home) < Wrapped(slot - hole)) continue;
            table.Set(hole, held, ref sim);
            hole = slot;
        }

        table.Set(hole, Free, ref sim);
    }

    void Grow<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int length = Math.Max(FewestSlots, 2 * table.Length);
        table = default;
        table.Resize(length, ref sim);
        for (int index = 0; index < Count; index++)
            table.Set(SlotOf(entries.At(index, ref sim).Key, ref sim), index + 1, ref sim);
    }

    readonly record struct Entry(TKey Key, TValue Value);
}
