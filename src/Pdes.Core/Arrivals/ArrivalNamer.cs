namespace Pdes.Arrivals;

/// <summary>
/// Says whose each arrival of a merged block is. The merge moves bare times, which is all that most queues need.
/// </summary>
sealed class ArrivalNamer
{
    ArrivalId[] ids = [];

    // At the first place of each time, how many arrivals at that time have been named.
    int[] named = [];

    /// <param name="unmerged">
    /// Each source's arrivals in turn, from its cursor in <paramref name="before"/> to where it now stands.
    /// </param>
    [MethodImpl(AggressiveOptimization)]
    public ReadOnlySpan<ArrivalId> Name(
        ReadOnlySpan<long> unmerged, ReadOnlySpan<long> merged, SourceCursor[] before, SourceReader[] readers)
    {
        if (ids.Length < merged.Length)
        {
            ids = new ArrivalId[2 * merged.Length];
            named = new int[2 * merged.Length];
        }

        named.AsSpan(0, merged.Length).Clear();
        int next = 0;
        for (int source = 0; source < readers.Length; source++)
        {
            long end = readers[source].Cursor.GapsDrawn - 1;
            for (long index = before[source].GapsDrawn - 1; index < end; index++, next++)
            {
                int first = readers.Length == 1 ? next : FirstPlaceOf(unmerged[next], merged);
                ids[first + named[first]++] = new(source, index);
            }
        }

        return ids.AsSpan(0, merged.Length);
    }

    [MethodImpl(AggressiveInlining)]
    static int FirstPlaceOf(long time, ReadOnlySpan<long> merged)
    {
        int first = 0;
        for (int left = merged.Length; left > 1; left -= left / 2)
            first += merged[first + left / 2 - 1] < time ? left / 2 : 0;
        return first;
    }
}
