using System.Numerics;

namespace Pdes.Statistics;

/// <summary>
/// Counts of whole numbers in 64 bins an octave, so that a quantile is within 1.6%, and closer where the law is smooth.
/// </summary>
/// <param name="isNarrow">Whether it saves memory at some cost in speed.</param>
sealed class LogHistogram(bool isBatched = false, bool isNarrow = false)
{
    const int BinBits = 6, BinsPerOctave = 1 << BinBits;

    // Whole octaves, from that of the least value so far to that of the greatest.
    PackedIntegers counts;
    int firstBin;
    long min = long.MaxValue, max;
    ulong quickValues;

    public long Total => (long)counts.Sum();

    /// <summary>Null unless it is kept by batch too.</summary>
    public BatchedCounts? ByBatch { get; } = isBatched ? new() : null;

    /// <summary>
    /// The bins that hold anything, in order: each from its first value to the one before <c>End</c>.
    /// </summary>
    IEnumerable<(long Start, long End, long Count)> Bins
    {
        get
        {
            for (int index = 0; index < counts.Length; index++)
            {
                if (CountAt(index) == 0) continue;
                (long start, long end) = EdgesOf(firstBin + index);
                yield return (start, end, CountAt(index));
            }
        }
    }

    /// <summary>Whether the value lies among those so far, and the counts are wide.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TakesQuickly(long value) => (ulong)(value - min) < quickValues;

    /// <summary>Only after <see cref="TakesQuickly"/>, which stands for the bounds checks.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddQuickly(long value, int batch)
    {
        int bin = BinOf(value);
        counts.IncrementUnchecked(bin - firstBin);
        ByBatch?.Add(bin, batch, 1);
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(long value, long count, int batch = 0)
    {
        if (value < min || value > max) Cover(value, value);
        int bin = BinOf(value);
        counts.Add(bin - firstBin, count);
        ByBatch?.Add(bin, batch, count);
    }

    /// <param name="usesExtremes">
    /// Narrows the first and last bin to the values seen. A count that was taken back leaves its value among those.
    /// </param>
    public double? Quantile(double share, bool usesExtremes = true)
    {
        double wanted = share * Total;
        foreach ((long start, long end, long count) in Bins)
        {
            (long low, long high) = usesExtremes ? (Math.Max(start, min), Math.Min(end - 1, max)) : (start, end - 1);
            if (wanted <= count) return low + (high - low) * wanted / count;
            wanted -= count;
        }

        return null;
    }

    /// <summary>
    /// Where the true quantile of the values lies. Interpolation finds it where the law is smooth, and not in a bin
    /// that towers over those beside it, as that of a constant does.
    /// </summary>
    public (double Low, double High) Bounds(double share, bool usesExtremes)
    {
        double quantile = Quantile(share, usesExtremes) ?? max;
        int bin = Math.Clamp(BinOf((long)quantile) - firstBin, 0, counts.Length - 1);
        long beside = Math.Min(CountAt(bin - 1), CountAt(bin + 1));
        if (CountAt(bin) <= 2 * beside) return (quantile, quantile);
        (long start, long end) = EdgesOf(firstBin + bin);
        return usesExtremes ? (Math.Max(start, min), Math.Min(end - 1, max)) : (start, end - 1);
    }

    /// <summary>
    /// The bins at which rows of <see cref="ByBatch"/> begin amid the values, and the share of those below each.
    /// </summary>
    public IEnumerable<(int Bin, double Below)> RowEdges()
    {
        long total = Total, below = 0;
        for (int index = 0; index < counts.Length && below < total; index++)
        {
            bool beginsRow = index % (1 << BatchedCounts.RowBits) == 0;
            if (below > 0 && beginsRow) yield return (firstBin + index, (double)below / total);
            below += CountAt(index);
        }
    }

    /// <summary>The share that lies above each of up to a hundred values.</summary>
    public IEnumerable<(double X, double Above)> Tail(Func<double, double> toX, long upTo)
    {
        const int MostPoints = 100;
        double total = Total, above = total;
        double next = 0, step = 0;
        foreach ((long start, _, _) in Bins) step = (double)start / MostPoints;
        foreach ((_, long end, long count) in Bins)
        {
            above -= count;
            if (end - 1 < next || end - 1 > upTo || above <= 0) continue;
            next = end - 1 + step;
            yield return (toX(end - 1), above / total);
        }
    }

    /// <param name="asBatch">The batch that all of it falls to; null if it has batches of its own.</param>
    public void Absorb(LogHistogram other, int? asBatch = null)
    {
        if (other.counts.Length == 0) return;
        Cover(other.min, other.max);
        for (int index = 0; index < other.counts.Length; index++)
            counts.Add(other.firstBin - firstBin + index, other.counts[index]);
        if (asBatch is { } batch && ByBatch is not null)
        {
            for (int index = 0; index < other.counts.Length; index++)
                ByBatch.Add(other.firstBin + index, batch, other.CountAt(index));
        }
        else if (other.ByBatch is not null)
        {
            ByBatch?.Absorb(other.ByBatch);
        }
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(max);
        foreach ((long start, _, long count) in Bins)
        {
            writer.Write(Math.Max(start, min));
            writer.Write(count);
        }

        writer.WriteNil();
    }

    public void Absorb(ref MessagePackReader reader)
    {
        long greatest = reader.ReadInt64();
        var read = new LogHistogram();
        while (!reader.TryReadNil()) read.Add(reader.ReadInt64(), reader.ReadInt64());
        if (read.counts.Length > 0) read.Cover(read.min, greatest);
        Absorb(read);
    }

    static (long Start, long End) EdgesOf(int bin)
    {
        int shift = Math.Max(0, (bin >> BinBits) - 1);
        long start = (long)(bin - (shift << BinBits)) << shift;
        return (start, start + (1L << shift));
    }

    /// <summary>Values below two octaves' worth of bins have one each.</summary>
    [MethodImpl(AggressiveInlining)]
    static int BinOf(long value)
    {
        int shift = BitOperations.Log2((ulong)value | BinsPerOctave) - BinBits;
        return (shift << BinBits) + (int)(value >> shift);
    }

    /// <summary>0 outside the octaves so far.</summary>
    long CountAt(int index) => (uint)index < counts.Length ? (long)counts[index] : 0;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Cover(long least, long greatest)
    {
        min = Math.Min(min, least);
        max = Math.Max(max, greatest);
        if (!isNarrow) quickValues = (ulong)(max - min) + 1;
        int first = BinOf(min) & -BinsPerOctave;
        int length = (BinOf(max) | (BinsPerOctave - 1)) + 1 - first;
        if (length == counts.Length) return;
        counts = counts.IsEmpty ? new(length, isNarrow ? 1 : sizeof(long)) : counts.Within(length, firstBin - first);
        firstBin = first;
        ByBatch?.Cover(first, length);
    }
}
