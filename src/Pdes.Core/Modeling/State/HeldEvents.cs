namespace Pdes.Modeling;

/// <summary>The events that an LP with lookback has taken and not yet released, in their true order.</summary>
[Handle]
public struct HeldEvents<T> where T : unmanaged
{
    Line<(EventStamp Stamp, T Item)> line;

    public readonly int Count => line.Count;

    [MethodImpl(AggressiveInlining)]
    public readonly (EventStamp Stamp, T Item) At<TMessage>(int index, ref Context<TMessage> sim)
        where TMessage : unmanaged =>
        line.At(index, ref sim);

    public readonly void Set<TMessage>(int index, in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        line.Set(index, (line.At(index, ref sim).Stamp, item), ref sim);

    /// <summary>Inserts by time stamp, and returns the place: before the last if the event is a straggler.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Insert<TMessage>(EventStamp stamp, in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int index = line.Count;
        while (index > 0 && stamp.Precedes(line.At(index - 1, ref sim).Stamp)) index--;
        if (index == line.Count) line.Add((stamp, item), ref sim);
        else line.Insert(index, (stamp, item), ref sim);
        return index;
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => line.TakeFirst(ref sim).Item;
}
