using System.Numerics;

namespace Pdes.Kernel;

/// <summary>Finds an LP's group in one step, nearly always. A search would delay every event of a model whose LP types take turns.</summary>
readonly struct GroupIndex<TMessage> where TMessage : unmanaged
{
    const int SpanCountBits = 8;

    readonly ProcessGroup<TMessage>[] groups;

    // For each span of 2^shift LPs, the group of the first.
    readonly (ProcessGroup<TMessage> Group, int Index)[] spans;
    readonly int shift;

    public GroupIndex(ProcessGroup<TMessage>[] groups, int localCount)
    {
        (this.groups, shift) = (groups, Math.Max(0, BitOperations.Log2((uint)localCount) + 1 - SpanCountBits));
        spans = new (ProcessGroup<TMessage>, int)[((localCount - 1) >> shift) + 1];
        for (int span = 0, index = 0; span < spans.Length; span++)
        {
            while (span << shift >= groups[index].Locals.End) index++;
            spans[span] = (groups[index], index);
        }
    }

    public ProcessGroup<TMessage> this[int local]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            (ProcessGroup<TMessage> group, int index) = spans[local >> shift];
            while (local >= group.Locals.End) group = groups[++index];
            return group;
        }
    }
}
