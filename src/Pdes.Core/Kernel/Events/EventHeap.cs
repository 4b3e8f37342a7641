namespace Pdes.Kernel;

/// <summary>A binary heap, for the few events that the bucket wheel cannot take.</summary>
unsafe struct EventHeap<TMessage> : IDisposable where TMessage : unmanaged
{
    NativeBuffer<Event<TMessage>> buffer;

    public int Count { get; private set; }

    /// <summary>The first event. It holds until the next change.</summary>
    public readonly Event<TMessage>* Top => buffer.Items;

    public readonly long TopTime => Count == 0 ? TimeScale.Never : Top->Envelope.Time;

    public readonly ReadOnlySpan<Event<TMessage>> Unordered => new(buffer.Items, Count);

    public void Push(in Event<TMessage> added) => Add(added.Envelope) = added.Message;

    /// <summary>Adds an event, and returns the place for its message.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref TMessage Add(scoped in Envelope envelope)
    {
        if (Count == buffer.Capacity) buffer.Reserve(Count + 64, Count);
        Event<TMessage>* items = buffer.Items;
        int hole = Count++;
        while (hole > 0)
        {
            int parent = (hole - 1) >> 1;
            if (!envelope.Precedes(items[parent].Envelope)) break;
            items[hole] = items[parent];
            hole = parent;
        }

        return ref items[hole].Address(envelope);
    }

    [MethodImpl(AggressiveInlining)]
    public void Pop()
    {
        int count = --Count;
        int hole = 0;
        Event<TMessage>* items = buffer.Items;
        Event<TMessage>* last = items + count;
        for (int child = 1; child < count; child = 2 * child + 1)
        {
            // The right child may be the last event itself, which then ends the descent.
            child += items[child + 1].Envelope.Precedes(items[child].Envelope) ? 1 : 0;
            if (!items[child].Envelope.Precedes(last->Envelope)) break;
            items[hole] = items[child];
            hole = child;
        }

        items[hole] = *last;
    }

    public void Clear() => Count = 0;

    public void Dispose() => buffer.Dispose();
}
