namespace Pdes.Modeling;

/// <summary>An item of a <see cref="Heap{T}"/>.</summary>
public interface IRanked
{
    /// <summary>The least comes first. The second number breaks ties, such as by the order of arrival.</summary>
    (long, long) Rank { get; }
}

/// <summary>
/// A priority queue of items that know their own rank. Those of equal rank come in an order that is repeatable, but not
/// that of their arrival. Like a <see cref="Line{T}"/> it is a handle: keep it in a field that is not readonly.
/// </summary>
[Handle]
public struct Heap<T> where T : unmanaged, IRanked
{
    Line<T> items;

    public readonly int Count => items.Count;

    /// <summary>Item 0 is the first; the others are in no order.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly T At<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        items.At(index, ref sim);

    [MethodImpl(AggressiveOptimization)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        items.Add(item, ref sim);
        if (Count > 1) Place(item, Count - 1, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public T TakeAt<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T taken = items.At(index, ref sim);
        T last = items.TakeLast(ref sim);
        if (index < Count) Place(last, index, ref sim);
        return taken;
    }

    /// <summary>Takes the first item and adds another, in one pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly T ReplaceFirst<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T taken = items.At(0, ref sim);
        Place(item, 0, ref sim);
        return taken;
    }

    /// <summary>Leaves the items in no order, until <see cref="Reorder"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Overwrite<TMessage>(int index, in T item, ref Context<TMessage> sim)
        where TMessage : unmanaged =>
        items.Set(index, item, ref sim);

    [MethodImpl(AggressiveInlining)]
    public readonly void Reorder<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        for (int index = Count / 2 - 1; index >= 0; index--) Sink(At(index, ref sim), index, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    static bool Precedes(T left, T right)
    {
        (long first, long second) = left.Rank;
        (long otherFirst, long otherSecond) = right.Rank;
        return first != otherFirst ? first < otherFirst : second < otherSecond;
    }

    /// <summary>Fills a hole with the item, moving it up or down to where it belongs.</summary>
    [MethodImpl(AggressiveOptimization)]
    readonly void Place<TMessage>(T item, int hole, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        while (hole > 0)
        {
            int parent = (hole - 1) / 2;
            if (!Precedes(item, At(parent, ref sim))) break;
            items.Set(hole, At(parent, ref sim), ref sim);
            hole = parent;
        }

        Sink(item, hole, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    readonly void Sink<TMessage>(T item, int hole, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        for (int child = 2 * hole + 1; child < Count; child = 2 * child + 1)
        {
            if (child + 1 < Count && Precedes(At(child + 1, ref sim), At(child, ref sim))) child++;
            if (!Precedes(At(child, ref sim), item)) break;
            items.Set(hole, At(child, ref sim), ref sim);
            hole = child;
        }

        items.Set(hole, item, ref sim);
    }
}
