using System.Diagnostics.CodeAnalysis;

namespace Pdes.Models.Queueing;

/// <summary>
/// A small one is scanned. A large one gets an index when it is first searched. The index then says what is there, and
/// the heap may still hold items that have been taken.
/// </summary>
struct IndexedHeap<T, TOrder> : ISearchableHeap<T>, IMigrates<Heap<T>, IndexedHeap<T, TOrder>>
    where T : unmanaged, IRanked
    where TOrder : IOrder<T>
{
    const int MostScanned = 16;

    ScannedHeap<T, TOrder> heap;
    SortedLine<T, TOrder> index;

    public readonly int Count
    {
        [MethodImpl(AggressiveInlining)]
        get => IsIndexed ? index.Count : heap.Count;
    }

    readonly bool IsIndexed => !index.IsEmpty;

    public static IndexedHeap<T, TOrder> Migrate(Heap<T> former) => new() { heap = ScannedHeap<T, TOrder>.Of(former) };

    [MethodImpl(AggressiveInlining)]
    public readonly T First<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => heap.First(ref sim);

    [MethodImpl(AggressiveInlining)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        heap.Add(item, ref sim);
        if (IsIndexed) index.Add(item, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T first = heap.TakeFirst(ref sim);
        if (IsIndexed) first = TakeIndexed(TOrder.KeyOf(first), ref sim);
        return first;
    }

    [MethodImpl(AggressiveInlining)]
    public T? Find<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        UsesIndex(ref sim) ? index.Find(key, ref sim) : heap.Find(key, ref sim);

    [MethodImpl(AggressiveInlining)]
    public T? Before<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        UsesIndex(ref sim) ? index.Before(key, ref sim) : heap.Before(key, ref sim);

    [MethodImpl(AggressiveInlining)]
    public T Take<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        UsesIndex(ref sim) ? TakeIndexed(key, ref sim) : heap.Take(key, ref sim);

    /// <summary>Drops the index.</summary>
    [UnscopedRef]
    public ref Heap<T> Plain<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (IsIndexed) heap = default;
        while (IsIndexed) heap.Add(index.TakeFirst(ref sim), ref sim);
        return ref heap.Plain(ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    bool UsesIndex<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (!IsIndexed && heap.Count > MostScanned) BuildIndex(ref sim);
        return IsIndexed;
    }

    [MethodImpl(NoInlining)]
    void BuildIndex<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        ref Heap<T> all = ref heap.Plain(ref sim);
        for (int place = 0; place < all.Count; place++) index.Add(all.At(place, ref sim), ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    T TakeIndexed<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T taken = index.Take(key, ref sim);
        while (heap.Count > 0 && IsGone(First(ref sim), ref sim)) heap.TakeFirst(ref sim);

        // Items that never come to the top must not pile up.
        if (heap.Count > 4 * index.Count) _ = Plain(ref sim);
        return taken;
    }

    readonly bool IsGone<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        index.Find(TOrder.KeyOf(item), ref sim)?.Rank != item.Rank;
}
