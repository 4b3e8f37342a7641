using Pdes.Kernel;

namespace Pdes.Engines.Conservative;

/// <summary>
/// The earliest output of a set of LPs. A bound that an LP once gave stays true, so each is kept in a heap and renewed only
/// when it is the least. These are the paper's guard events, apart from the real ones so that they take no part in the GVT.
/// </summary>
sealed class OutputBounds
{
    readonly RankKernel kernel;
    readonly Guard[] heap;
    readonly bool promisesNothing;

    public OutputBounds(RankKernel kernel, bool[] members)
    {
        this.kernel = kernel;
        heap = [.. Enumerable.Range(0, members.Length).Where(local => members[local]).Select(local => new Guard(0, local))];

        // A stop request reaches every rank with its own notice, whatever the LPs promise.
        promisesNothing = kernel.Blueprint.StopNotice is not null || Array.Exists(heap, entry => !kernel.HasLookahead(entry.Local));
    }

    public long Renewals { get; private set; }

    /// <summary>A bound on all that the LPs send, provided that none gets an event before <paramref name="from"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public long Least(long from)
    {
        if (promisesNothing || from >= TimeScale.MaxTicks) return from;
        if (heap.Length == 0) return TimeScale.Never;
        for (long renewed; (renewed = Math.Max(from, kernel.EarliestOutput(heap[0].Local, from))) > heap[0].Bound; Renewals++)
        {
            int local = heap[0].Local, hole = 0;
            for (int child = 1; child < heap.Length; hole = child, child = 2 * child + 1)
            {
                if (child + 1 < heap.Length && heap[child + 1].Bound < heap[child].Bound) child++;
                if (heap[child].Bound >= renewed) break;
                heap[hole] = heap[child];
            }

            heap[hole] = new(renewed, local);
        }

        return heap[0].Bound;
    }

    readonly record struct Guard(long Bound, int Local);
}
