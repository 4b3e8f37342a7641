using Pdes.Arrivals;

namespace Pdes.Engines.Relaxation;

/// <summary>
/// Places every source at the start of this rank's sub-interval, without generating the arrivals before it.
/// A burst that straddles the boundary is simply drawn again by the rank that owns its later part.
/// </summary>
sealed class SourceSeeker(OnOffSource[] sources, ITransport transport)
{
    readonly PrefixSearch search = new(transport, sources.Length);
    readonly int[] bursty = [.. Enumerable.Range(0, sources.Length).Where(index => sources[index].IsBursty)];
    readonly Walk[] walks = new Walk[sources.Length];
    readonly long[] distances = new long[sources.Length];
    readonly Stride[] strides = new Stride[sources.Length];

    /// <summary>
    /// Collective. Moves cursors, which are the same on all ranks, on to this rank's <paramref name="time"/>.
    /// </summary>
    public void Seek(Span<SourceCursor> cursors, long time)
    {
        if (transport.Size == 1) return;
        if (bursty.Length > 0) SeekPeriods(cursors, time);
        SeekArrivals(cursors, time);
    }

    void SeekPeriods(Span<SourceCursor> cursors, long time)
    {
        for (int i = 0; i < bursty.Length; i++)
        {
            OnOffSource source = sources[bursty[i]];
            SourceCursor cursor = cursors[bursty[i]];
            walks[i] = new(source.Ons, cursor.Period + 1, source.Offs, cursor.Period);
            distances[i] = time - (cursor.OnSum + cursor.OffSum);
        }

        search.Find(walks.AsSpan(0, bursty.Length), distances, strides);
        for (int i = 0; i < bursty.Length; i++)
        {
            ref SourceCursor cursor = ref cursors[bursty[i]];
            cursor = cursor with
            {
                Period = cursor.Period + strides[i].Steps,
                OnSum = cursor.OnSum + (long)strides[i].First,
                OffSum = cursor.OffSum + (long)strides[i].Second,
            };
        }
    }

    void SeekArrivals(Span<SourceCursor> cursors, long time)
    {
        for (int i = 0; i < sources.Length; i++)
        {
            // If the time falls in an off period, the next arrival is the first of the coming on period.
            SourceCursor cursor = cursors[i];
            long firstOfPeriod = cursor.Period == 0 ? 0 : cursor.OnSum - sources[i].Ons[cursor.Period] + 1;
            walks[i] = new(sources[i].Gaps, cursor.GapsDrawn);
            distances[i] = Math.Max(firstOfPeriod, time - cursor.OffSum) - cursor.Arrival;
        }

        search.Find(walks, distances, strides);
        for (int i = 0; i < sources.Length; i++)
        {
            ref SourceCursor cursor = ref cursors[i];
            cursor = cursor with
            {
                Arrival = cursor.Arrival + (long)strides[i].First,
                GapsDrawn = cursor.GapsDrawn + strides[i].Steps,
            };
        }
    }
}
