using System.Runtime.Intrinsics;

namespace Pdes.Native;

/// <summary>The middle step of a counting sort.</summary>
static unsafe class BinOffsets
{
    /// <summary>Replaces each of the counts by the sum of those before it, and returns the largest count.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int Accumulate(int* counts, int length)
    {
        int bin = 0, total = 0, largest = 0;
        if (Vector256.IsHardwareAccelerated)
        {
            Vector256<int> carried = default, most = default;
            for (; bin + 8 <= length; bin += 8)
            {
                // A lane index of 8 selects zero.
                var own = Vector256.Load(counts + bin);
                var sums = own + Vector256.Shuffle(own, Vector256.Create(8, 0, 1, 2, 3, 4, 5, 6));
                sums += Vector256.Shuffle(sums, Vector256.Create(8, 8, 0, 1, 2, 3, 4, 5));
                sums += Vector256.Shuffle(sums, Vector256.Create(8, 8, 8, 8, 0, 1, 2, 3));
                (carried + sums - own).Store(counts + bin);
                carried += Vector256.Shuffle(sums, Vector256.Create(7));
                most = Vector256.Max(most, own);
            }

            total = carried[0];
            for (int lane = 0; lane < 8; lane++) largest = Math.Max(largest, most[lane]);
        }

        for (; bin < length; bin++)
        {
            int own = counts[bin];
            counts[bin] = total;
            total += own;
            largest = Math.Max(largest, own);
        }

        return largest;
    }
}
