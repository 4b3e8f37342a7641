namespace Pdes.Kernel;

/// <summary>
/// A rank's pending events. Most wait unsorted in a wheel of time buckets, and only the current bucket
/// is sorted. Two heaps take the rest: <c>late</c> those added before the wheel's start, <c>far</c> those
/// past its end. While few sorted events are left, as always in a tiny set, a new one is inserted among them.
/// So no pattern of times costs more than log n.
/// </summary>
sealed unsafe class EventSet<TMessage> : IDisposable where TMessage : unmanaged
{
    const int TinyBelow = 16;
    const int TinyUpTo = 48;

    BucketWheel<TMessage> wheel = new();
    BucketSorter<TMessage> sorter;
    EventHeap<TMessage> late, far;
    Event<TMessage>* head;
    long lateTime = TimeScale.Never;

    // Work lost to a bucket width that does not fit. Retuning costs a pass over all events, so it waits for as much.
    long strain;
    int patience = 1;

    public EventSet() => head = sorter.Empty();

    public int Count { get; private set; }

    /// <summary>The LP of an event that will come soon, or garbage. Good only for prefetching.</summary>
    public int UpcomingTarget => head[BucketSorter<TMessage>.Padding / 2].Envelope.Target;

    /// <inheritdoc cref="UpcomingTarget"/>
    public int ImminentTarget => head[BucketSorter<TMessage>.Padding / 4].Envelope.Target;

    // A bucket should fit the cache, but the wheel must still reach most events, or they would go through the far heap.
    int WantedBucketSize => Math.Max(Math.Clamp(Count / 48, 8, 1024), Count / 1024);

    /// <summary>Room for an event that the caller fills in, or null if it must go through <see cref="Add"/>.</summary>
    [MethodImpl(AggressiveInlining)]
    public Event<TMessage>* TryAppend(long time)
    {
        if (!wheel.Covers(time)) return null;
        Count++;
        return wheel.Append(time);
    }

    /// <summary>Adds an event, and returns the place for its message.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref TMessage Add(scoped in Envelope envelope)
    {
        Event<TMessage>* room = TryAppend(envelope.Time);
        return ref room == null ? ref AddBesideBuckets(envelope) : ref room->Address(envelope);
    }

    /// <summary>As <see cref="Add"/>, for an event that <see cref="TryAppend"/> has refused.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref TMessage AddBesideBuckets(scoped in Envelope envelope)
    {
        Event<TMessage>* room = TryInsert(envelope);
        return ref room == null ? ref AddOutsideWheel(envelope) : ref room->Address(envelope);
    }

    [MethodImpl(AggressiveInlining)]
    public void Push(in Event<TMessage> added)
    {
        Event<TMessage>* room = TryAppend(added.Envelope.Time);
        if (room != null) *room = added;
        else PushOutsideWheel(added);
    }

    /// <summary>The first event; its time is never if there is none. It holds until the next change.</summary>
    [MethodImpl(AggressiveInlining)]
    public Event<TMessage>* Peek() => head->Envelope.Time < lateTime ? head : PeekBeyondBucket();

    /// <summary>Removes the event that <see cref="Peek"/> has just returned.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Pop(Event<TMessage>* first)
    {
        Count--;
        if (first == head) head++;
        else PopLate();
    }

    /// <summary>The events within so many ticks of the first, or within up to twice as many.</summary>
    public int CountWithin(long ticks)
    {
        Span<int> counts = stackalloc int[EventSpread<TMessage>.Powers];
        counts.Clear();
        var spread = new EventSpread<TMessage>(Peek()->Envelope.Time, counts);
        Visit(ref spread);
        return spread.CountWithin(ticks);
    }

    public void RemoveCancelled(Cancellations cancellations) =>
        Rebuild(Peek()->Envelope.Time, wheel.Shift, cancellations);

    [MethodImpl(AggressiveOptimization)]
    public void Clear()
    {
        while (wheel.IsOn && wheel.TryTakeNext(out Bucket<TMessage> bucket))
        {
            Tray* tray = bucket.Newest;
            while (tray != null) tray = Release(tray);
        }

        wheel.SwitchOff();
        head = sorter.Empty();
        late.Clear();
        far.Clear();
        lateTime = TimeScale.Never;
        Count = 0;
    }

    /// <summary>Shows every event, in no order.</summary>
    public void Visit<TVisitor>(ref TVisitor visitor)
        where TVisitor : struct, IEventVisitor<TMessage>, allows ref struct
    {
        visitor.Visit(sorter.Rest(head));
        visitor.Visit(late.Unordered);
        visitor.Visit(far.Unordered);
        if (wheel.IsOn) wheel.Visit(ref visitor);
    }

    public void Dispose()
    {
        wheel.Dispose();
        sorter.Dispose();
        late.Dispose();
        far.Dispose();
    }

    /// <summary>As <see cref="TryAppend"/>, for an event that belongs among the few that are sorted.</summary>
    [MethodImpl(AggressiveInlining)]
    Event<TMessage>* TryInsert(in Envelope envelope)
    {
        if (envelope.Time >= wheel.Start || !sorter.HasFewerThan(TinyUpTo, head)) return null;
        Count++;
        strain++;
        return sorter.Insert(ref head, envelope);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void PushOutsideWheel(in Event<TMessage> added) => Add(added.Envelope) = added.Message;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    ref TMessage AddOutsideWheel(Envelope envelope)
    {
        if (!wheel.IsOn || Strained(2)) Retune(Math.Min(envelope.Time, Peek()->Envelope.Time));
        Count++;
        if (!wheel.Covers(envelope.Time)) return ref AddToHeap(envelope);
        return ref wheel.Append(envelope.Time)->Address(envelope);
    }

    [MethodImpl(AggressiveInlining)]
    ref TMessage AddToHeap(scoped in Envelope envelope)
    {
        if (envelope.Time >= wheel.Start) return ref far.Add(envelope);
        lateTime = Math.Min(lateTime, envelope.Time);
        return ref late.Add(envelope);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void PopLate()
    {
        late.Pop();
        lateTime = late.TopTime;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    Event<TMessage>* PeekBeyondBucket()
    {
        while (late.Count == 0 && head->Envelope.Time == TimeScale.Never && Count > 0) LoadNextBucket();
        return late.Count == 0 || head->Envelope.Precedes(late.Top->Envelope) ? head : late.Top;
    }

    [MethodImpl(AggressiveOptimization)]
    void LoadNextBucket()
    {
        if (Count < TinyBelow)
        {
            Rebuild(null, 0);
            return;
        }

        if (wheel.TryTakeNext(out Bucket<TMessage> bucket))
        {
            head = sorter.Sort(bucket, wheel.Shift, wheel.Pool);
        }
        else
        {
            wheel.Place(far.TopTime, wheel.Shift);
        }

        while (far.Count > 0 && wheel.Covers(far.TopTime))
        {
            *wheel.Append(far.TopTime) = *far.Top;
            far.Pop();
        }

        int size = bucket.Count, wanted = WantedBucketSize;
        bool isTooWide = size > wanted * 4 && head->Envelope.Time != head[size - 1].Envelope.Time;
        if (size <= 0) return;

        long lost;
        if (size < wanted / 4) lost = 16;
        else lost = isTooWide ? 16L * size : 0;
        if (Strained(lost)) Retune(head->Envelope.Time);
    }

    [MethodImpl(AggressiveInlining)]
    bool Strained(long more)
    {
        strain += more;
        return strain > (long)Count * patience + 1024;
    }

    void Retune(long earliest)
    {
        strain = 0;
        Span<int> counts = stackalloc int[EventSpread<TMessage>.Powers];
        counts.Clear();
        var spread = new EventSpread<TMessage>(earliest, counts);
        Visit(ref spread);
        int widthBits = spread.WidthBitsFor(WantedBucketSize) ?? wheel.Shift;
        bool fits = widthBits == wheel.Shift && wheel.IsOn && late.Count <= 4 * WantedBucketSize;
        patience = fits ? Math.Min(2 * patience, 32) : 1;
        if (!fits) Rebuild(earliest, widthBits);
    }

    /// <summary>Lays all events out afresh from <paramref name="earliest"/>; as a tiny set if that is null.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Rebuild(long? earliest, int widthBits, Cancellations? cancellations = null)
    {
        // Trays are reused as they empty, so this needs next to no extra memory.
        Bucket<TMessage> all = default;
        Gather(ref all, sorter.Rest(head));
        Gather(ref all, late.Unordered);
        Gather(ref all, far.Unordered);
        while (wheel.TryTakeNext(out Bucket<TMessage> bucket))
        {
            for (Tray* tray = bucket.Newest; tray != null; tray = Release(tray)) Gather(ref all, bucket.Events(tray));
        }

        head = sorter.Empty();
        late.Clear();
        far.Clear();
        lateTime = TimeScale.Never;
        if (earliest is { } start) wheel.Place(start, widthBits);
        else wheel.SwitchOff();

        for (Tray* tray = all.Newest; tray != null; tray = Release(tray))
        {
            foreach (ref readonly Event<TMessage> pending in all.Events(tray))
            {
                if (cancellations?.Unmark(pending.Envelope) == true) Count--;
                else if (wheel.Covers(pending.Envelope.Time)) *wheel.Append(pending.Envelope.Time) = pending;
                else if (earliest is null) *sorter.Insert(ref head, pending.Envelope) = pending;
                else AddToHeap(pending.Envelope) = pending.Message;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    void Gather(ref Bucket<TMessage> all, ReadOnlySpan<Event<TMessage>> events)
    {
        foreach (ref readonly Event<TMessage> pending in events)
        {
            if (all.Write == all.Limit) all.Extend(wheel.Pool.Rent());
            *all.Write++ = pending;
        }
    }

    Tray* Release(Tray* tray)
    {
        Tray* previous = tray->Previous;
        wheel.Pool.Return(tray);
        return previous;
    }
}
