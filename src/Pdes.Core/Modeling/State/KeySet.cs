namespace Pdes.Modeling;

/// <summary>A set in an LP's state: a <see cref="Map{TKey, TValue}"/> without values.</summary>
[Handle]
public struct KeySet<T> where T : unmanaged
{
    Map<T, bool> items;

    public readonly int Count => items.Count;

    /// <inheritdoc cref="Map{TKey, TValue}.At"/>
    public readonly T At<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        items.At(index, ref sim).Key;

    public readonly bool Contains<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        items.Contains(item, ref sim);

    /// <summary>False if it was there already.</summary>
    public bool Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int before = Count;
        items.Set(item, true, ref sim);
        return Count > before;
    }

    /// <summary>False if it was not there.</summary>
    public bool Remove<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged =>
        items.Remove(item, ref sim);

    public void Clear<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => items.Clear(ref sim);
}
