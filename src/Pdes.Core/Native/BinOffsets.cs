using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Pdes.Native;

/// <summary>The middle step of a counting sort.</summary>
static unsafe class BinOffsets
{
    /// <summary>Replaces each of the counts by the sum of those before it, and returns the largest count.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static int Accumulate(int* counts, int length)
    {
        int bin = 0, total = 0, largest = 0;
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported && length >= 64)
        {
            Vector512<int> carried = default, most = default, zero = default;
            for (; bin + 16 <= length; bin += 16)
            {
                var own = Vector512.Load(counts + bin);
                var sums = own + Avx512F.AlignRight32(own, zero, 15);
                sums += Avx512F.AlignRight32(sums, zero, 14);
                sums += Avx512F.AlignRight32(sums, zero, 12);
                sums += Avx512F.AlignRight32(sums, zero, 8);
                (carried + sums - own).Store(counts + bin);
                carried += Vector512.Shuffle(sums, Vector512.Create(15));
                most = Vector512.Max(most, own);
            }

            total = carried[0];
            largest = Largest(Vector256.Max(most.GetLower(), most.GetUpper()));
        }
        else if (Vector256.IsHardwareAccelerated)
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
            largest = Largest(most);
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

    [MethodImpl(AggressiveInlining)]
    static int Largest(Vector256<int> counts)
    {
        var four = Vector128.Max(counts.GetLower(), counts.GetUpper());
        var two = Vector128.Max(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return Math.Max(two[0], two[1]);
    }
}
