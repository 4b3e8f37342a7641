namespace Pdes.Modeling;

/// <summary>
/// A priority queue in an LP's state. The least priority comes first, and of equal ones the earliest added. Like a
/// <see cref="Line{T}"/> it is a handle: keep it in a field that is not readonly, and do not copy it.
/// </summary>
[Handle]
public struct PriorityLine<T> where T : unmanaged
{
    Heap<Entry> entries;
    long added;

    public readonly int Count => entries.Count;

    /// <summary>Item 0 is the first; the others are in no order.</summary>
    public readonly (T Item, long Priority) At<TMessage>(int index, ref Context<TMessage> sim)
        where TMessage : unmanaged
    {
        Entry entry = entries.At(index, ref sim);
        return (entry.Item, entry.Priority);
    }

    public void Add<TMessage>(in T item, long priority, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        entries.Add(new(item, priority, added), ref sim);
        added++;
    }

    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => TakeAt(0, ref sim);

    /// <summary>Takes the item that <see cref="At"/> shows at that index.</summary>
    public T TakeAt<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        entries.TakeAt(index, ref sim).Item;

    readonly record struct Entry(T Item, long Priority, long Ticket) : IRanked
    {
        public (long, long) Rank => (Priority, Ticket);
    }
}
