using System.Diagnostics.CodeAnalysis;

namespace Pdes.Models.Queueing;

/// <summary>
/// A heap whose items can also be found by a second key. A small one is searched. A large one gets an index when it
/// is first searched. The index then says what is there, and the heap may still hold items that have been taken.
/// </summary>
struct SearchableHeap<T, TOrder> : IMigrates<Heap<T>, SearchableHeap<T, TOrder>>
    where T : unmanaged, IRanked
    where TOrder : IOrder<T>
{
    const int MostSearched = 16;

    Heap<T> heap;
    SortedLine<T, TOrder> index;

    public readonly int Count => IsIndexed ? index.Count : heap.Count;

    readonly bool IsIndexed => index.Count > 0;

    public static SearchableHeap<T, TOrder> Migrate(Heap<T> former) => new() { heap = former };

    /// <summary>Only its rank is sure to be up to date.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly T First<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => heap.At(0, ref sim);

    [MethodImpl(AggressiveInlining)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        heap.Add(item, ref sim);
        if (IsIndexed) index.Add(item, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged =>
        IsIndexed ? TakeIndexed(TOrder.KeyOf(First(ref sim)), ref sim) : heap.TakeAt(0, ref sim);

    /// <summary>Null if no item has that key.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T? Find<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (UsesIndex(ref sim)) return index.Find(key, ref sim);
        return PlaceOf(key, ref sim) is { } place ? heap.At(place, ref sim) : null;
    }

    /// <summary>The item with the greatest key below that one; null if there is none.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T? Before<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (UsesIndex(ref sim)) return index.Before(key, ref sim);
        int best = -1;
        SortKey bestKey = default;
        for (int place = 0; place < heap.Count; place++)
        {
            SortKey own = TOrder.KeyOf(heap.At(place, ref sim));
            if (own.Precedes(key) && (best < 0 || bestKey.Precedes(own))) (best, bestKey) = (place, own);
        }

        return best < 0 ? null : heap.At(best, ref sim);
    }

    /// <summary>The key must be there.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Take<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        UsesIndex(ref sim) ? TakeIndexed(key, ref sim) : heap.TakeAt(PlaceOf(key, ref sim)!.Value, ref sim);

    /// <summary>Drops the index, for going through all items or changing them in place.</summary>
    [UnscopedRef]
    public ref Heap<T> Plain<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (IsIndexed) heap = default;
        while (IsIndexed) heap.Add(index.TakeFirst(ref sim), ref sim);
        return ref heap;
    }

    [MethodImpl(AggressiveInlining)]
    bool UsesIndex<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (!IsIndexed && heap.Count > MostSearched)
            for (int place = 0; place < heap.Count; place++) index.Add(heap.At(place, ref sim), ref sim);
        return IsIndexed;
    }

    readonly int? PlaceOf<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        for (int place = 0; place < heap.Count; place++)
            if (TOrder.KeyOf(heap.At(place, ref sim)) == key) return place;
        return null;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    T TakeIndexed<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T taken = index.Take(key, ref sim);
        while (heap.Count > 0 && IsGone(First(ref sim), ref sim)) heap.TakeAt(0, ref sim);

        // Items that never come to the top must not pile up.
        if (heap.Count > 4 * index.Count) _ = Plain(ref sim);
        return taken;
    }

    readonly bool IsGone<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        index.Find(TOrder.KeyOf(item), ref sim)?.Rank != item.Rank;
}
