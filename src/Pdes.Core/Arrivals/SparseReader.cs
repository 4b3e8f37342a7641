using System.Numerics;
using System.Runtime.Intrinsics;

namespace Pdes.Arrivals;

/// <summary>
/// For a source with few arrivals in a burst, or none. A branch at the end of each would mostly be guessed wrong, so
/// this sums a window of periods ahead, and finds each arrival's period by comparing vectors.
/// </summary>
sealed unsafe class SparseReader(OnOffSource source, int bufferLength) : SourceReader
{
    const int Lanes = 8, Last = Lanes * Lanes;

    readonly long[] gaps = new long[bufferLength];

    // As in a cursor, for the periods from firstPeriod on.
    readonly long[] onSums = new long[Last + 1], offSums = new long[Last + 1];
    long firstPeriod;
    int current;

    long arrival, gapsEnd;
    int gapsLeft;

    public override SourceCursor Cursor
    {
        [MethodImpl(AggressiveOptimization)]
        get => new(arrival, gapsEnd - gapsLeft, firstPeriod + current, onSums[current], offSums[current]);
        set
        {
            arrival = value.Arrival;
            (gapsEnd, gapsLeft) = (value.GapsDrawn, 0);
            (firstPeriod, current) = (value.Period - Last, Last);
            Array.Fill(onSums, value.OnSum);
            Array.Fill(offSums, value.OffSum);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override long* Read(long end, long* output, long* full)
    {
        while (onSums[Last] + offSums[Last] < end)
        {
            output = ReadUpTo(onSums[Last], output, full);
            if (output == null) return null;
            MoveWindow();
        }

        // The end may fall in an off period, after all the arrivals of the burst before it.
        long last = -1;
        for (; onSums[current] + offSums[current] < end; current++) last = onSums[current];
        last = Math.Max(last, end - 1 - offSums[current]);
        output = ReadUpTo(last, output, full);
        return output > full ? null : output;
    }

    [MethodImpl(AggressiveInlining)]
    static int CountBelow(Vector512<long> sums, Vector512<long> time) =>
        BitOperations.PopCount(Vector512.LessThan(sums, time).ExtractMostSignificantBits());

    /// <param name="last">A compressed time in the window.</param>
    [MethodImpl(AggressiveOptimization)]
    long* ReadUpTo(long last, long* output, long* full)
    {
        while (true)
        {
            output = ReadBuffered(last, output);
            if (arrival > last) return output;
            if (output > full) return null;
            source.Gaps.Fill(gapsEnd, gaps);
            gapsEnd += gaps.Length;
            gapsLeft = gaps.Length;
        }
    }

    [MethodImpl(AggressiveInlining)]
    long* ReadBuffered(long last, long* output)
    {
        fixed (long* ons = onSums, offs = offSums, buffer = gaps)
        {
            var rowEnds = Vector512.Create(ons[7], ons[15], ons[23], ons[31], ons[39], ons[47], ons[55], long.MaxValue);
            long* bufferEnd = buffer + gaps.Length;
            long* gap = bufferEnd - gapsLeft;
            long next = arrival;
            while (next <= last && gap < bufferEnd)
            {
                var time = Vector512.Create(next);
                nint row = Lanes * CountBelow(rowEnds, time);
                *output++ = next + offs[row + CountBelow(Vector512.Load(ons + row), time)];
                next += *gap++;
            }

            arrival = next;
            gapsLeft = (int)(bufferEnd - gap);
            return output;
        }
    }

    /// <summary>The last period of the window becomes its first.</summary>
    [MethodImpl(AggressiveOptimization)]
    void MoveWindow()
    {
        firstPeriod += Last;
        current = 0;
        long onSum = onSums[0] = onSums[Last];
        long offSum = offSums[0] = offSums[Last];
        source.Ons.Fill(firstPeriod + 1, onSums.AsSpan(1));
        source.Offs.Fill(firstPeriod, offSums.AsSpan(1));
        fixed (long* ons = onSums, offs = offSums)
        {
            // No run reaches the periods past the end of time, whose sums could overflow.
            nint period = 1;
            for (; period <= Last && onSum + offSum < TimeScale.MaxTicks; period++)
            {
                ons[period] = onSum += ons[period];
                offs[period] = offSum += offs[period];
            }

            for (; period <= Last; period++) (ons[period], offs[period]) = (onSum, offSum);
        }
    }
}
