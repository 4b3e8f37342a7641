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

    [MethodImpl(AggressiveInlining)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        items.Add(item, ref sim);
        if (Count > 1) Raise(items.Unwrapped(ref sim), item, Count - 1);
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeAt<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T taken = items.At(index, ref sim);
        items.DropLast();
        if (index < Count) FillWithLast(items.Unwrapped(ref sim), index);
        return taken;
    }

    /// <summary>Takes the first item and adds another, in one pass.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly T ReplaceFirst<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T taken = items.At(0, ref sim);
        Sink(items.Unwrapped(ref sim), item, 0);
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
        for (int index = Count / 2 - 1; index >= 0; index--)
            Sink(items.Unwrapped(ref sim), At(index, ref sim), index);
    }

    /// <summary>1 if so and 0 if not, as a branch on it would be mispredicted half the time.</summary>
    [MethodImpl(AggressiveInlining)]
    static int Precedes(ref T left, ref T right)
    {
        long first = left.Rank.Item1;
        long otherFirst = right.Rank.Item1;
        if (first == otherFirst) return left.Rank.Item2 < right.Rank.Item2 ? 1 : 0;
        return first < otherFirst ? 1 : 0;
    }

    /// <summary>Moves an item up from a hole, if it belongs higher. Returns whether it did.</summary>
    [MethodImpl(AggressiveInlining)]
    static bool Raise(OwnItems<T> all, in T item, int start)
    {
        int hole = start;
        while (hole > 0)
        {
            int parent = (hole - 1) >> 1;
            if (Precedes(ref Unsafe.AsRef(in item), ref all[parent]) == 0) break;
            all.Set(hole, all[parent]);
            hole = parent;
        }

        if (hole == start) return false;
        all.Set(hole, item);
        return true;
    }

    /// <summary>The item that has just been dropped still lies behind the others.</summary>
    [MethodImpl(AggressiveInlining)]
    readonly void FillWithLast(OwnItems<T> all, int hole)
    {
        if (!Raise(all, all[Count], hole)) Sink(all, all[Count], hole);
    }

    [MethodImpl(AggressiveInlining)]
    readonly void Sink(OwnItems<T> all, in T item, int hole)
    {
        int count = Count;
        for (int child = 2 * hole + 1; child < count; child = 2 * child + 1)
        {
            if (child + 1 < count) child += Precedes(ref all[child + 1], ref all[child]);
            if (Precedes(ref all[child], ref Unsafe.AsRef(in item)) == 0) break;
            all.Set(hole, all[child]);
            hole = child;
        }

        all.Set(hole, item);
    }
}
