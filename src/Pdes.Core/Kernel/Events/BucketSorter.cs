using System.Numerics;
using System.Runtime.Intrinsics.X86;

namespace Pdes.Kernel;

/// <summary>
/// Sorts one bucket: a counting pass on the leading bits of the time leaves it nearly in order, and
/// insertion finishes. Crowded bins, such as ties, are spread further first.
/// </summary>
unsafe struct BucketSorter<TMessage> : IDisposable where TMessage : unmanaged
{
    /// <summary>Readable events past the last, for those who look ahead to prefetch.</summary>
    public const int Padding = 16;

    const int RoomToInsert = 256;
    const int CrowdedBin = CrowdSorter<TMessage>.Crowd;
    const int MaxBinBits = 16;

    NativeBuffer<Event<TMessage>> sorted;
    NativeBuffer<int> bins;
    CrowdSorter<TMessage> crowds;
    Event<TMessage>* last;

    /// <summary>An empty result.</summary>
    public Event<TMessage>* Empty() => Prepare(0);

    /// <summary>
    /// The bucket's events in order, followed by one whose time is never. They hold until the next call.
    /// The bucket's trays go back to the pool.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public Event<TMessage>* Sort(Bucket<TMessage> bucket, int widthBits, TrayPool pool)
    {
        int count = bucket.Count;
        int binBits = Math.Min(Math.Min(BitOperations.Log2((uint)count) + 2, MaxBinBits), widthBits);
        int binCount = 1 << binBits;
        int shift = widthBits - binBits;
        long mask = binCount - 1;
        Event<TMessage>* result = Prepare(count);
        if (bins.Capacity < binCount) bins.Reserve(binCount);
        int* next = bins.Items;
        new Span<int>(next, binCount).Clear();

        for (Tray* tray = bucket.Newest; tray != null; tray = tray->Previous)
        {
            // A prefetch from no page at all would walk the page tables each time.
            long toPrevious = tray->Previous == null ? 0 : (byte*)tray->Previous - (byte*)tray;
            for (Event<TMessage>* e = Bucket<TMessage>.First(tray), end = bucket.End(tray); e < end; e++)
            {
                if (Sse.IsSupported) Sse.Prefetch0((byte*)e + toPrevious);
                next[(e->Envelope.Time >> shift) & mask]++;
            }
        }

        bool crowded = BinOffsets.Accumulate(next, binCount) >= CrowdedBin;
        for (Tray* tray = bucket.Newest; tray != null;)
        {
            for (Event<TMessage>* e = Bucket<TMessage>.First(tray), end = bucket.End(tray); e < end; e++)
                result[next[(e->Envelope.Time >> shift) & mask]++] = *e;
            Tray* previous = tray->Previous;
            pool.Return(tray);
            tray = previous;
        }

        if (crowded) SortCrowdedBins(result, next, binCount);
        InsertionSort(result, result + count);
        return result;
    }

    /// <summary>The events from <paramref name="head"/> on.</summary>
    public readonly ReadOnlySpan<Event<TMessage>> Rest(Event<TMessage>* head) => new(head, (int)(last - head));

    [MethodImpl(AggressiveInlining)]
    public readonly bool HasFewerThan(int count, Event<TMessage>* head) => head + count > last;

    /// <summary>Room, in order, among the events from <paramref name="head"/> on, which may move.</summary>
    [MethodImpl(AggressiveInlining)]
    public Event<TMessage>* Insert(ref Event<TMessage>* head, in Envelope envelope)
    {
        if (last + Padding >= sorted.Items + sorted.Capacity) head = MoveToFront(head);
        Event<TMessage>* hole = last++;
        Event<TMessage>* first = head;
        last->Envelope.Time = TimeScale.Never;
        for (; hole > first && envelope.Precedes(hole[-1].Envelope); hole--) *hole = hole[-1];
        return hole;
    }

    public void Dispose()
    {
        sorted.Dispose();
        bins.Dispose();
        crowds.Dispose();
    }

    [MethodImpl(AggressiveInlining)]
    Event<TMessage>* Prepare(int count)
    {
        if (sorted.Capacity < count + RoomToInsert) sorted.Reserve(count + RoomToInsert);
        last = sorted.Items + count;
        last->Envelope.Time = TimeScale.Never;
        return sorted.Items;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    Event<TMessage>* MoveToFront(Event<TMessage>* head)
    {
        ReadOnlySpan<Event<TMessage>> rest = Rest(head);
        rest.CopyTo(new(sorted.Items, rest.Length));
        last = sorted.Items + rest.Length;
        return sorted.Items;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void SortCrowdedBins(Event<TMessage>* events, int* binEnds, int binCount)
    {
        int start = 0;
        for (int bin = 0; bin < binCount; bin++)
        {
            if (binEnds[bin] - start >= CrowdedBin) crowds.Sort(events + start, binEnds[bin] - start);
            start = binEnds[bin];
        }
    }

    [MethodImpl(AggressiveInlining)]
    static void InsertionSort(Event<TMessage>* first, Event<TMessage>* end)
    {
        for (Event<TMessage>* e = first + 1; e < end; e++)
        {
            if (e[-1].Envelope.Time < e->Envelope.Time) continue;
            Event<TMessage> moved = *e;
            Event<TMessage>* hole = e;
            for (; hole > first && moved.Envelope.Precedes(hole[-1].Envelope); hole--) *hole = hole[-1];
            *hole = moved;
        }
    }
}
