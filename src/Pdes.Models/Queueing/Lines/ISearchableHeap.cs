using System.Diagnostics.CodeAnalysis;

namespace Pdes.Models.Queueing;

/// <summary>A heap whose items can also be found by a second key.</summary>
interface ISearchableHeap<T> where T : unmanaged, IRanked
{
    int Count { get; }

    /// <summary>Only its rank is sure to be up to date.</summary>
    T First<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged;

    void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged;

    T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged;

    /// <summary>Null if no item has that key.</summary>
    T? Find<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged;

    /// <summary>The item with the greatest key below that one; null if there is none.</summary>
    T? Before<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged;

    /// <summary>The key must be there.</summary>
    T Take<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged;

    /// <summary>For going through all items or changing them in place.</summary>
    [UnscopedRef]
    ref Heap<T> Plain<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged;
}
