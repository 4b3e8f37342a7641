using System.Numerics;
using System.Runtime.Intrinsics;

namespace Pdes.TimeParallel;

/// <summary>Draws of one duration that any rank can read at any position. The stream must serve nothing else.</summary>
public readonly struct RandomSequence(Duration duration, RandomStream stream)
{
    readonly Recording? recording;

    /// <summary>The gaps between measured arrivals, in place of draws.</summary>
    public RandomSequence(Recording recording) : this(recording.Gap, default) => this.recording = recording;

    internal Duration Duration => duration;

    internal double MeanTicks => duration.MeanTicks;

    /// <summary>Whether a sum of any length costs the same.</summary>
    internal bool IsRecorded => recording is not null;

    internal static int VectorBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated) return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 64;
        }
    }

    /// <summary>Draw <paramref name="index"/>, from 0, in ticks.</summary>
    public long this[long index] =>
        recording?.GapBefore(index) ?? duration.Sampler.OneOfMany(stream.CounterOfDraw(index));

    [MethodImpl(AggressiveOptimization)]
    internal void Fill(long first, Span<long> ticks)
    {
        ulong counter = stream.CounterOfDraw(first);
        if (recording is not null) recording.FillGaps(first, ticks);
        else if (Vector512.IsHardwareAccelerated) duration.Sampler.Fill<EightLanes>(counter, ticks);
        else if (Vector256.IsHardwareAccelerated) duration.Sampler.Fill<FourLanes>(counter, ticks);
        else duration.Sampler.Fill<OneLane>(counter, ticks);
    }

    /// <summary>The sum of draws [from, to); negated when <paramref name="to"/> comes first.</summary>
    [MethodImpl(AggressiveOptimization)]
    internal Int128 Sum(long from, long to)
    {
        if (recording is not null) return recording.SumOfGaps(to) - recording.SumOfGaps(from);
        if (to < from) return -Sum(to, from);
        const int BufferBits = 10;
        Span<long> buffer = stackalloc long[1 << BufferBits];
        Int128 sum = 0;
        for (; from < to; from += buffer.Length)
        {
            Span<long> draws = buffer[..(int)Math.Min(buffer.Length, to - from)];
            Fill(from, draws);

            Vector<long> sums = default, bits = default;
            Span<Vector<long>> vectors = MemoryMarshal.Cast<long, Vector<long>>(draws);
            foreach (Vector<long> vector in vectors)
            {
                sums += vector;
                bits |= vector;
            }

            // A heavy tail can overflow 64 bits.
            bool fits = bits >>> (63 - BufferBits) == Vector<long>.Zero;
            if (fits) sum += Vector.Sum(sums);
            foreach (long draw in fits ? draws[(vectors.Length * Vector<long>.Count)..] : draws) sum += draw;
        }

        return sum;
    }
}
