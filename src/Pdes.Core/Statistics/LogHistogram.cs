using System.Numerics;
using MessagePack;

namespace Pdes.Statistics;

/// <summary>Counts of whole numbers in 64 bins an octave, so that a quantile is within 1.6%, and closer where the law is smooth.</summary>
sealed class LogHistogram
{
    const int BinBits = 6, BinsPerOctave = 1 << BinBits;

    // An octave is made on first use. Octave 0 holds 0 to 63, one to a bin.
    readonly long[]?[] octaves = new long[64 - BinBits][];
    long min = long.MaxValue, max;

    public long Total => octaves.Sum(octave => octave?.Sum() ?? 0);

    /// <summary>The bins that hold anything, in order: each from its first value to the one before <c>End</c>.</summary>
    public IEnumerable<(long Start, long End, long Count)> Bins
    {
        get
        {
            for (int octave = 0; octave < octaves.Length; octave++)
            {
                for (int bin = 0; bin < octaves[octave]?.Length; bin++)
                {
                    if (octaves[octave]![bin] == 0) continue;
                    long width = 1L << Math.Max(0, octave - 1), start = (octave == 0 ? bin : BinsPerOctave + bin) * width;
                    yield return (Math.Max(start, min), Math.Min(start + width, max + 1), octaves[octave]![bin]);
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(long value, long count)
    {
        int octave = 64 - BitOperations.LeadingZeroCount((ulong)value >> BinBits);
        (octaves[octave] ??= new long[BinsPerOctave])[(value >> Math.Max(0, octave - 1)) & (BinsPerOctave - 1)] += count;
        if (value < min) min = value;
        if (value > max) max = value;
    }

    public double? Quantile(double share)
    {
        double wanted = share * Total;
        foreach ((long start, long end, long count) in Bins)
        {
            if (wanted <= count) return start + (end - 1 - start) * wanted / count;
            wanted -= count;
        }

        return null;
    }

    public void Absorb(LogHistogram other)
    {
        (min, max) = (Math.Min(min, other.min), Math.Max(max, other.max));
        for (int octave = 0; octave < octaves.Length; octave++)
        {
            if (other.octaves[octave] is not { } theirs) continue;
            long[] ours = octaves[octave] ??= new long[BinsPerOctave];
            for (int bin = 0; bin < BinsPerOctave; bin++) ours[bin] += theirs[bin];
        }
    }

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(max);
        foreach ((long start, _, long count) in Bins)
        {
            writer.Write(start);
            writer.Write(count);
        }

        writer.WriteNil();
    }

    public void Absorb(ref MessagePackReader reader)
    {
        max = Math.Max(max, reader.ReadInt64());
        while (!reader.TryReadNil()) Add(reader.ReadInt64(), reader.ReadInt64());
    }
}
