using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Pdes.Data.Traces;

/// <summary>Fills a spool, and finds the outline that tells it from any other.</summary>
sealed class SpoolWriter(SpooledTrace spool, bool hasSizes)
{
    const int BlockLength = 8192;

    readonly double[] times = new double[BlockLength];
    readonly int[] sizes = new int[BlockLength];
    readonly XxHash64 timesHash = new(), sizesHash = new();
    readonly SpoolBuffer<(long Index, long Line)> jumps = new(spool.Jumps);
    long nextLine;
    double first, last;
    int held;
    int largestSize;

    public long Count => spool.Times.Count + held;

    [MethodImpl(AggressiveInlining)]
    public void Add(double time, int size, long line)
    {
        if (line != nextLine) jumps.Add((Count, line));
        nextLine = line + 1;
        if (held == BlockLength) Flush();
        times[held] = time;
        sizes[held] = size;
        held++;
    }

    /// <summary>There must be at least one row.</summary>
    public TraceOutline Finish()
    {
        Flush();
        jumps.Flush();
        ulong hash = timesHash.GetCurrentHashAsUInt64() + (hasSizes ? sizesHash.GetCurrentHashAsUInt64() : 0);
        return new(Count, first, last, hash, hasSizes ? largestSize : null);
    }

    void Flush()
    {
        if (spool.Times.Count == 0) first = times[0];
        last = times[held - 1];
        timesHash.Append(MemoryMarshal.AsBytes(times.AsSpan(0, held)));
        spool.Times.Append(times.AsSpan(0, held));
        if (hasSizes)
        {
            foreach (int size in sizes.AsSpan(0, held)) largestSize = Math.Max(largestSize, size);
            sizesHash.Append(MemoryMarshal.AsBytes(sizes.AsSpan(0, held)));
            spool.Sizes.Append(sizes.AsSpan(0, held));
        }

        held = 0;
    }
}
