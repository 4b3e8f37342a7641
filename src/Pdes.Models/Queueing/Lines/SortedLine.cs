namespace Pdes.Models.Queueing;

/// <summary>
/// Items in the order of their keys. A long line is cut into runs, so that a change in its middle moves few items.
/// </summary>
struct SortedLine<T, TOrder> where T : unmanaged where TOrder : IOrder<T>
{
    const int LongestRun = 128, Front = -1;

    // No run is empty, unless the whole line is.
    [Formerly("stays")] Line<T> front;
    [Added] Line<Line<T>> laterRuns;
    [Added] int laterCount;

    public readonly int Count => front.Count + laterCount;

    public readonly bool IsEmpty => front.Count == 0;

    [MethodImpl(AggressiveInlining)]
    public readonly T First<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged => front.At(0, ref sim);

    /// <summary>The item with that key; null if there is none.</summary>
    [MethodImpl(AggressiveOptimization)]
    public readonly T? Find<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        Line<T> run = RunAt(RunFor(key, ref sim), ref sim);
        int place = PlaceFor(key, run, ref sim);
        return place < run.Count && TOrder.KeyOf(run.At(place, ref sim)) == key ? run.At(place, ref sim) : null;
    }

    /// <summary>The last item with a lesser key; null if there is none.</summary>
    public readonly T? Before<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int index = RunFor(key, ref sim);
        Line<T> run = RunAt(index, ref sim);
        int place = PlaceFor(key, run, ref sim);
        if (place > 0) return run.At(place - 1, ref sim);
        if (index == Front) return null;
        Line<T> earlier = RunAt(index - 1, ref sim);
        return earlier.At(earlier.Count - 1, ref sim);
    }

    public readonly T? Last<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged =>
        Before(SortKey.Greatest, ref sim);

    [MethodImpl(AggressiveOptimization)]
    public void Add<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (laterCount == 0 && front.Count < LongestRun) Insert(ref front, item, ref sim);
        else AddToLongLine(item, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public T TakeFirst<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        T first = front.TakeFirst(ref sim);
        if (front.Count == 0 && laterCount > 0) Advance(ref sim);
        return first;
    }

    /// <summary>The key must be there.</summary>
    [MethodImpl(AggressiveOptimization)]
    public T Take<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int index = RunFor(key, ref sim);
        Line<T> run = RunAt(index, ref sim);
        T taken = run.TakeAt(PlaceFor(key, run, ref sim), ref sim);
        Store(index, run, ref sim);
        if (index != Front) laterCount--;
        if (run.Count > 0 || laterRuns.Count == 0) return taken;
        if (index == Front) Advance(ref sim);
        else laterRuns.TakeAt(index, ref sim);
        return taken;
    }

    [MethodImpl(AggressiveInlining)]
    static void Insert<TMessage>(ref Line<T> run, in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        SortKey key = TOrder.KeyOf(item);
        if (run.Count == 0 || TOrder.KeyOf(run.At(run.Count - 1, ref sim)).Precedes(key)) run.Add(item, ref sim);
        else run.Insert(PlaceFor(key, run, ref sim), item, ref sim);
    }

    /// <summary>That of the first item whose key is not less.</summary>
    [MethodImpl(AggressiveInlining)]
    static int PlaceFor<TMessage>(SortKey key, in Line<T> run, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int first = 0;
        for (int end = run.Count; first < end;)
        {
            int middle = (first + end) / 2;
            if (TOrder.KeyOf(run.At(middle, ref sim)).Precedes(key)) first = middle + 1;
            else end = middle;
        }

        return first;
    }

    /// <summary>The last run that begins no later than the key.</summary>
    [MethodImpl(AggressiveInlining)]
    readonly int RunFor<TMessage>(SortKey key, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        int first = 0;
        for (int end = laterRuns.Count; first < end;)
        {
            int middle = (first + end) / 2;
            if (key.Precedes(TOrder.KeyOf(laterRuns.At(middle, ref sim).At(0, ref sim)))) end = middle;
            else first = middle + 1;
        }

        return first - 1;
    }

    [MethodImpl(AggressiveInlining)]
    readonly Line<T> RunAt<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged =>
        index == Front ? front : laterRuns.At(index, ref sim);

    [MethodImpl(AggressiveInlining)]
    void Store<TMessage>(int index, in Line<T> run, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        if (index == Front) front = run;
        else laterRuns.Set(index, run, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void AddToLongLine<TMessage>(in T item, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        SortKey key = TOrder.KeyOf(item);
        while (RunAt(RunFor(key, ref sim), ref sim).Count >= LongestRun) Halve(RunFor(key, ref sim), ref sim);
        int index = RunFor(key, ref sim);
        Line<T> run = RunAt(index, ref sim);
        Insert(ref run, item, ref sim);
        Store(index, run, ref sim);
        if (index != Front) laterCount++;
    }

    void Halve<TMessage>(int index, ref Context<TMessage> sim) where TMessage : unmanaged
    {
        Line<T> run = RunAt(index, ref sim);
        Line<T> back = default;
        for (int place = run.Count / 2; place < run.Count; place++) back.Add(run.At(place, ref sim), ref sim);
        for (int moved = 0; moved < back.Count; moved++) run.TakeLast(ref sim);
        Store(index, run, ref sim);
        laterRuns.Insert(index + 1, back, ref sim);
        if (index == Front) laterCount += back.Count;
    }

    void Advance<TMessage>(ref Context<TMessage> sim) where TMessage : unmanaged
    {
        front = laterRuns.TakeFirst(ref sim);
        laterCount -= front.Count;
    }
}
