using System.Runtime.Intrinsics.X86;

namespace Pdes.Kernel;

/// <summary>
/// Additions to sums that are too many for the cache. Each waits here for a few others, while its sum is fetched.
/// </summary>
unsafe struct DelayedSums
{
    const int Slots = 16;

    Additions waiting;
    int next;

    /// <summary>Takes one addition, and hands back one whose sum has arrived. At first those add 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public (int Index, long Amount) Exchange(long[] sums, int index, long amount)
    {
        if (Sse.IsSupported) Sse.Prefetch0(Unsafe.AsPointer(ref sums[index]));
        next = (next + 1) & (Slots - 1);
        (int, long) oldest = waiting[next];
        waiting[next] = (index, amount);
        return oldest;
    }

    /// <summary>False once none is left.</summary>
    public bool TryTake(out int index, out long amount)
    {
        foreach (ref (int Index, long Amount) addition in waiting)
        {
            if (addition.Amount == 0) continue;
            (index, amount) = addition;
            addition = default;
            return true;
        }

        (index, amount) = (0, 0);
        return false;
    }

    [InlineArray(Slots)]
    struct Additions
    {
        (int Index, long Amount) first;
    }
}
