using System.Numerics;
using System.Runtime.Intrinsics;

namespace Pdes.Arrivals;

/// <summary>
/// Merges sources by placing each arrival by its time, at a cost that does not grow with their number. A counting
/// pass leaves only neighbours out of order, vector passes swap most of those, and insertion takes the rest.
/// </summary>
unsafe struct TimeSorter : IDisposable
{
    const int Padding = 16;
    const int SwapPasses = 4;
    const int CrowdedBin = 96;

    NativeBuffer<long> sorted;
    NativeBuffer<int> bins;

    /// <summary>The times, all in [from, to), in order. They hold until the next call.</summary>
    [MethodImpl(AggressiveOptimization)]
    public ReadOnlySpan<long> Sort(long* times, int count, long from, long to)
    {
        if (count == 0) return [];

        // Between 1.5 and 3 bins for each time.
        int shift = 64 - BitOperations.LeadingZeroCount((ulong)(to - from) / (3UL * (uint)count));
        int binCount = (int)((to - from - 1) >> shift) + 1;
        if (sorted.Capacity < count + Padding) sorted.Reserve(count + Padding);
        if (bins.Capacity < binCount) bins.Reserve(binCount);
        long* result = sorted.Items;
        long* end = times + count;
        int* next = bins.Items;

        new Span<int>(next, binCount).Clear();
        for (long* time = times; time < end; time++) next[(*time - from) >> shift]++;
        int fullest = BinOffsets.Accumulate(next, binCount);
        for (long* time = times; time < end; time++)
        {
            long value = *time;
            result[next[(value - from) >> shift]++] = value;
        }

        new Span<long>(result + count, Padding).Fill(TimeScale.Never);
        if (fullest >= CrowdedBin) new Span<long>(result, count).Sort();
        else if (fullest > 1) SortWithinBins(result, count);
        return new(result, count);
    }

    public void Dispose()
    {
        sorted.Dispose();
        bins.Dispose();
    }

    [MethodImpl(AggressiveOptimization)]
    static void SortWithinBins(long* times, int count)
    {
        long* end = times + count;
        for (int pass = 0; pass < SwapPasses; pass++) OrderPairs(times + (pass & 1), end);
        for (long* time = times + 1; time < end; time++)
        {
            if (Vector.IsHardwareAccelerated)
            {
                while (time < end && Vector.LessThanOrEqualAll(Vector.Load(time - 1), Vector.Load(time)))
                    time += Vector<long>.Count;
                if (time >= end) return;
            }

            long moved = *time;
            long* hole = time;
            for (; hole > times && hole[-1] > moved; hole--) *hole = hole[-1];
            *hole = moved;
        }
    }

    /// <summary>One pass of an odd-even transposition sort.</summary>
    [MethodImpl(AggressiveInlining)]
    static void OrderPairs(long* times, long* end)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            for (; times < end; times += 8)
            {
                var own = Vector512.Load(times);
                var partner = Vector512.Shuffle(own, Vector512.Create(1L, 0, 3, 2, 5, 4, 7, 6));
                var isFirstOfPair = Vector512.Create(-1L, 0, -1, 0, -1, 0, -1, 0);
                var lesser = Vector512.Min(own, partner);
                var greater = Vector512.Max(own, partner);
                Vector512.ConditionalSelect(isFirstOfPair, lesser, greater).Store(times);
            }
        }
        else if (Vector256.IsHardwareAccelerated)
        {
            for (; times < end; times += 4)
            {
                var own = Vector256.Load(times);
                var partner = Vector256.Shuffle(own, Vector256.Create(1L, 0, 3, 2));
                var takesPartner = Vector256.GreaterThan(own, partner) ^ Vector256.Create(0L, -1, 0, -1);
                Vector256.ConditionalSelect(takesPartner, partner, own).Store(times);
            }
        }
    }
}
