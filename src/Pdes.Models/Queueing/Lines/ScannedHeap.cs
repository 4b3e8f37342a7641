using System.Diagnostics.CodeAnalysis;

namespace Pdes.Models.Queueing;

/// <summary>Finds an item by looking at all of them, and so takes no more room than a plain heap.</summary>
struct ScannedHeap<T, TOrder> : ISearchableHeap<T>
    where T : unmanaged, IRanked
    where TOrder : IOrder<T>
{
    Heap<T> heap;

    public readonly int Count => heap.Count;

    public static ScannedHeap<T, TOrder> Of(Heap<T> heap) => new() { heap = heap };

    [MethodImpl(AggressiveInlining)]
    public readonly T First<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => heap.At(0, ref sim);

    [MethodImpl(AggressiveInlining)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        heap.Add(item, ref sim);

    [MethodImpl(AggressiveInlining)]
    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => heap.TakeAt(0, ref sim);

    [MethodImpl(AggressiveOptimization)]
    public readonly T? Find<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        PlaceOf(key, ref sim) is { } place ? heap.At(place, ref sim) : null;

    [MethodImpl(AggressiveOptimization)]
    public readonly T? Before<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int best = -1;
        SortKey bestKey = default;
        for (int place = 0; place < heap.Count; place++)
        {
            SortKey own = TOrder.KeyOf(heap.At(place, ref sim));
            if (own.Precedes(key) && (best < 0 || bestKey.Precedes(own))) (best, bestKey) = (place, own);
        }

        return best < 0 ? null : heap.At(best, ref sim);
    }

    [MethodImpl(AggressiveOptimization)]
    public T Take<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged =>
        heap.TakeAt(PlaceOf(key, ref sim)!.Value, ref sim);

    [UnscopedRef]
    public ref Heap<T> Plain<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => ref heap;

    [MethodImpl(AggressiveInlining)]
    readonly int? PlaceOf<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        for (int place = 0; place < heap.Count; place++)
            if (TOrder.KeyOf(heap.At(place, ref sim)) == key) return place;
        return null;
    }
}
