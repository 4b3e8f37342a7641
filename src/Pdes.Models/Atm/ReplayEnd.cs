namespace Pdes.Models.Atm;

/// <summary>
/// When a switch whose arrivals are all recorded has sent its last cell. That depends on what it loses, so it is
/// replayed.
/// </summary>
static class ReplayEnd
{
    /// <param name="sources">The group of each source.</param>
    [MethodImpl(AggressiveOptimization)]
    public static long Find(SourceGroup[] sources)
    {
        long[] sent = new long[sources.Length];
        var due = new PriorityQueue<int, (long Time, int Source)>();
        for (int source = 0; source < sources.Length; source++)
            due.Enqueue(source, (sources[source].Trace!.TicksOf(0), source));

        long freeAt = 0, now = 0;
        while (due.TryDequeue(out int source, out (long Time, int Source) own))
        {
            // A source goes on for as long as it is the first.
            (long otherTime, int other) = due.TryPeek(out _, out (long, int) next) ? next : (long.MaxValue, 0);
            Recording trace = sources[source].Trace!;
            CellBuffer buffer = sources[source].Buffer;
            while (own.Time < otherTime || (own.Time == otherTime && source < other))
            {
                now = own.Time;
                long wait = CellBuffer.Wait(freeAt, now);
                int cells = sources[source].Arrival(sent[source]).Cells;
                sent[source]++;
                if (buffer.Accepts(wait, cells)) freeAt = now + wait + cells * buffer.Service;
                own.Time = sent[source] < trace.Count ? trace.TicksOf(sent[source]) : long.MaxValue;
            }

            if (sent[source] < trace.Count) due.Enqueue(source, own);
        }

        // The last arrival may be too large for even an empty buffer.
        return Math.Max(freeAt, now + 1);
    }
}
