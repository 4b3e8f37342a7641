namespace Pdes.Data.Traces;

/// <summary>Sorts any number of rows in bounded memory: runs of them go to the disk in order, and are merged.</summary>
sealed class RowSorter(int runLength = RowSorter.UsualRunLength) : IDisposable
{
    const int UsualRunLength = 1 << 20, FirstLength = 1 << 10;

    readonly Spool<TraceRow> runs = new();
    TraceRow[] held = new TraceRow[Math.Min(FirstLength, runLength)];
    int count;

    [MethodImpl(AggressiveInlining)]
    public void Add(in TraceRow row)
    {
        if (count == runLength) EndRun();
        else if (count == held.Length) Array.Resize(ref held, Math.Min(32 * count, runLength));
        held[count] = row;
        count++;
    }

    /// <summary>Gives all rows in order, some at a time. Nothing may be added after it.</summary>
    public void Drain(Action<ReadOnlySpan<TraceRow>> take)
    {
        if (runs.Count == 0)
        {
            held.AsSpan(0, count).Sort();
            take(held.AsSpan(0, count));
            return;
        }

        EndRun();
        Merge(take);
    }

    public void Dispose() => runs.Dispose();

    void EndRun()
    {
        held.AsSpan(0, count).Sort();
        runs.Append(held.AsSpan(0, count));
        count = 0;
    }

    /// <summary>The runs share the room in which they were sorted.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Merge(Action<ReadOnlySpan<TraceRow>> take)
    {
        int runCount = (int)((runs.Count + runLength - 1) / runLength);
        if (held.Length < runCount) held = new TraceRow[runCount];
        int share = held.Length / runCount;
        var heads = new PriorityQueue<Run, TraceRow>();
        for (long index = 0; index < runCount; index++)
        {
            long end = Math.Min(runs.Count, (index + 1) * runLength);
            var run = new Run(runs, index * runLength, end, held.AsMemory((int)index * share, share));
            if (run.TryTake(out TraceRow first)) heads.Enqueue(run, first);
        }

        var merged = new TraceRow[FirstLength];
        int filled = 0;
        while (heads.TryPeek(out Run? run, out merged[filled]))
        {
            if (run.TryTake(out TraceRow next)) heads.DequeueEnqueue(run, next);
            else heads.Dequeue();
            filled++;
            if (filled < merged.Length && heads.Count > 0) continue;
            take(merged.AsSpan(0, filled));
            filled = 0;
        }
    }

    sealed class Run(Spool<TraceRow> runs, long next, long end, Memory<TraceRow> room)
    {
        Memory<TraceRow> ahead;

        public bool TryTake(out TraceRow row)
        {
            if (ahead.IsEmpty && next < end)
            {
                ahead = room[..(int)Math.Min(room.Length, end - next)];
                runs.Read(next, ahead.Span);
                next += ahead.Length;
            }

            row = ahead.IsEmpty ? default : ahead.Span[0];
            if (ahead.IsEmpty) return false;
            ahead = ahead[1..];
            return true;
        }
    }
}
