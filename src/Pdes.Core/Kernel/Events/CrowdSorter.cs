using System.Numerics;

namespace Pdes.Kernel;

/// <summary>
/// Brings a crowd of events, such as ties, nearly into order: it spreads them over bins by the first part of their key
/// that differs, and does the same to any bin that is still crowded. Each level takes at least five bits of the key, so
/// the depth is bounded.
/// </summary>
unsafe struct CrowdSorter<TMessage> : IDisposable where TMessage : unmanaged
{
    public const int Crowd = 24;

    const int MaxBinBits = 16;

    NativeBuffer<Event<TMessage>> copy;
    NativeBuffer<int> bins;

    interface IKeyPart
    {
        static abstract ulong Of(in Envelope envelope, uint anySequence);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Sort(Event<TMessage>* events, int count)
    {
        if (TrySpread<ByTime>(events, count)) return;
        if (TrySpread<ByOrder>(events, count)) return;
        TrySpread<BySequence>(events, count);
    }

    public void Dispose()
    {
        copy.Dispose();
        bins.Dispose();
    }

    /// <summary>False if all are alike in this part.</summary>
    [MethodImpl(AggressiveOptimization)]
    bool TrySpread<TPart>(Event<TMessage>* events, int count) where TPart : struct, IKeyPart
    {
        uint anySequence = events->Envelope.Sequence;
        ulong least = ulong.MaxValue, most = 0;
        for (int i = 0; i < count; i++)
        {
            ulong key = TPart.Of(events[i].Envelope, anySequence);
            least = Math.Min(least, key);
            most = Math.Max(most, key);
        }

        if (least == most) return false;
        int keyBits = BitOperations.Log2(most - least) + 1;
        int binBits = Math.Min(BitOperations.Log2((uint)count) + 1, MaxBinBits);
        int shift = Math.Max(0, keyBits - binBits);
        int binCount = (int)((most - least) >> shift) + 1;
        bins.Reserve(binCount);
        copy.Reserve(count);
        int* next = bins.Items;
        Event<TMessage>* unsorted = copy.Items;
        new Span<int>(next, binCount).Clear();
        new Span<Event<TMessage>>(events, count).CopyTo(new(unsorted, count));
        for (int i = 0; i < count; i++) next[(TPart.Of(unsorted[i].Envelope, anySequence) - least) >> shift]++;
        bool isCrowded = BinOffsets.Accumulate(next, binCount) >= Crowd;
        for (int i = 0; i < count; i++)
            events[next[(TPart.Of(unsorted[i].Envelope, anySequence) - least) >> shift]++] = unsorted[i];

        // The bins are found again from the keys, as a deeper level reuses their counts.
        for (int start = 0; isCrowded && start < count;)
        {
            ulong bin = (TPart.Of(events[start].Envelope, anySequence) - least) >> shift;
            int end = start + 1;
            while (end < count && (TPart.Of(events[end].Envelope, anySequence) - least) >> shift == bin) end++;
            if (end - start >= Crowd) Sort(events + start, end - start);
            start = end;
        }

        return true;
    }

    readonly struct ByTime : IKeyPart
    {
        public static ulong Of(in Envelope envelope, uint anySequence) => (ulong)envelope.Time;
    }

    readonly struct ByOrder : IKeyPart
    {
        public static ulong Of(in Envelope envelope, uint anySequence) => envelope.Order;
    }

    /// <summary>Relative to one of them, as the numbers wrap.</summary>
    readonly struct BySequence : IKeyPart
    {
        public static ulong Of(in Envelope envelope, uint anySequence) => envelope.Sequence - anySequence + (1u << 31);
    }
}
