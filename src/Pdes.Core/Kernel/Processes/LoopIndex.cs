using System.Numerics;

namespace Pdes.Kernel;

/// <summary>
/// Finds an LP's loop in one step, nearly always. A search would delay each event of a model whose LP types take turns.
/// </summary>
readonly struct LoopIndex
{
    const int FewestSpanCountBits = 8;

    readonly EventLoop[] loops;

    // For each span of 2^shift LPs, the loop of the first.
    readonly (EventLoop Loop, int Index)[] spans;
    readonly int shift;

    public LoopIndex(EventLoop[] loops, int localCount)
    {
        this.loops = loops;
        int spanCountBits = Math.Max(FewestSpanCountBits, BitOperations.Log2((uint)loops.Length) + 2);
        shift = Math.Max(0, BitOperations.Log2((uint)localCount) + 1 - spanCountBits);
        spans = new (EventLoop, int)[((localCount - 1) >> shift) + 1];
        int index = 0;
        for (int span = 0; span < spans.Length; span++)
        {
            while (span << shift >= loops[index].Locals.End) index++;
            spans[span] = (loops[index], index);
        }
    }

    public EventLoop this[int local]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            (EventLoop loop, int index) = spans[local >> shift];
            while (local >= loop.Locals.End)
            {
                index++;
                loop = loops[index];
            }

            return loop;
        }
    }
}
