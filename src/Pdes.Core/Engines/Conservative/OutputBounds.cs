namespace Pdes.Engines.Conservative;

/// <summary>
/// The earliest output of a set of LPs. A bound that an LP once gave stays true, so each is kept in a heap and renewed
/// only when it is the least. These are Chen and Szymanski's guard events, apart from the real ones so that they take
/// no part in the GVT.
/// </summary>
sealed class OutputBounds
{
    readonly Ask ask;
    readonly Guard[] heap = [];
    readonly bool promisesNothing;

    public OutputBounds(RankKernel kernel, bool[] members, Ask ask)
    {
        this.ask = ask;

        // A stop request reaches every rank with its own notice, whatever the LPs promise.
        promisesNothing = kernel.Blueprint.StopNotice is not null;
        if (!members.Contains(true)) return;
        bool[] looksAhead = kernel.LocalsWith(typeof(ILookaheadProcess<>));
        for (int local = 0; local < members.Length; local++) promisesNothing |= members[local] && !looksAhead[local];
        if (promisesNothing) return;
        heap = [.. Enumerable.Range(0, members.Length).Where(local => members[local]).Select(Guard.Of)];
    }

    /// <summary>One LP's bound, provided that it gets no event before <paramref name="from"/>.</summary>
    public delegate long Ask(int local, long from);

    public long Renewals { get; private set; }

    /// <summary>A bound on all that the LPs send, if none gets an event before <paramref name="from"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public long Least(long from)
    {
        if (promisesNothing || from >= TimeScale.MaxTicks) return from;
        if (heap.Length == 0) return TimeScale.Never;
        while (true)
        {
            Guard least = heap[0];
            long renewed = Math.Max(from, ask(least.Local, from));
            if (renewed <= least.Bound) return least.Bound;
            ReplaceLeast(least with { Bound = renewed });
            Renewals++;
        }
    }

    [MethodImpl(AggressiveInlining)]
    void ReplaceLeast(Guard renewed)
    {
        int hole = 0;
        for (int child = 1; child < heap.Length; child = 2 * child + 1)
        {
            if (child + 1 < heap.Length && heap[child + 1].Bound < heap[child].Bound) child++;
            if (heap[child].Bound >= renewed.Bound) break;
            heap[hole] = heap[child];
            hole = child;
        }

        heap[hole] = renewed;
    }

    readonly record struct Guard(long Bound, int Local)
    {
        public static Guard Of(int local) => new(0, local);
    }
}
