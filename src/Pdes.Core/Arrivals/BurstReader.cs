namespace Pdes.Arrivals;

/// <summary>Walks a source's periods one by one, and the arrivals within each.</summary>
sealed unsafe class BurstReader(OnOffSource source, int bufferLength) : SourceReader
{
    readonly long[] gaps = new long[bufferLength];
    readonly long[] ons = new long[source.IsBursty ? Math.Max(8, bufferLength / 4) : 0];
    readonly long[] offs = new long[source.IsBursty ? Math.Max(8, bufferLength / 4) : 0];

    // The indices of the draws that the buffers end before, and how many of each buffer are unread.
    long gapsEnd, periodsEnd;
    int gapsLeft, periodsLeft;

    // Real times, given the off periods so far.
    long arrival, burstEnd, offSum;

    public override SourceCursor Cursor
    {
        [MethodImpl(AggressiveOptimization)]
        get => new(arrival - offSum, gapsEnd - gapsLeft, periodsEnd - periodsLeft, burstEnd - offSum, offSum);
        set
        {
            (gapsEnd, gapsLeft) = (value.GapsDrawn, 0);
            (periodsEnd, periodsLeft) = (value.Period, 0);
            arrival = value.Arrival + value.OffSum;
            burstEnd = value.OnSum + value.OffSum;
            offSum = value.OffSum;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override long* Read(long end, long* output, long* full)
    {
        fixed (long* buffer = gaps)
        {
            long* bufferEnd = buffer + gaps.Length;
            long* gap = bufferEnd - gapsLeft;
            long next = arrival;
            while (true)
            {
                long last = Math.Min(burstEnd, end - 1);
                while (next <= last && gap < bufferEnd)
                {
                    *output++ = next;
                    next += *gap++;
                }

                if (next <= last)
                {
                    if (output > full) return null;
                    source.Gaps.Fill(gapsEnd, gaps);
                    gapsEnd += gaps.Length;
                    gap = buffer;
                }
                else if (burstEnd < end)
                {
                    next += NextPeriod();
                }
                else
                {
                    arrival = next;
                    gapsLeft = (int)(bufferEnd - gap);
                    return output > full ? null : output;
                }
            }
        }
    }

    /// <summary>Moves to the next on period, and returns the off period before it.</summary>
    [MethodImpl(AggressiveInlining)]
    long NextPeriod()
    {
        if (periodsLeft == 0)
        {
            source.Offs.Fill(periodsEnd, offs);
            source.Ons.Fill(periodsEnd + 1, ons);
            periodsLeft = ons.Length;
            periodsEnd += periodsLeft;
        }

        int index = ons.Length - periodsLeft;
        periodsLeft--;
        long off = offs[index];
        offSum += off;
        burstEnd += off + ons[index];
        return off;
    }
}
