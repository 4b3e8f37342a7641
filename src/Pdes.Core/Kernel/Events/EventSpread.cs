using System.Numerics;

namespace Pdes.Kernel;

/// <summary>How far pending events lie past the earliest, counted by powers of two.</summary>
ref struct EventSpread<TMessage>(long earliest, Span<int> counts) : IEventVisitor<TMessage> where TMessage : unmanaged
{
    public const int Powers = 65;

    readonly Span<int> counts = counts;

    [MethodImpl(AggressiveOptimization)]
    public readonly void Visit(ReadOnlySpan<Event<TMessage>> events)
    {
        foreach (ref readonly Event<TMessage> pending in events)
            counts[64 - BitOperations.LeadingZeroCount((ulong)(pending.Envelope.Time - earliest))]++;
    }

    public readonly int CountWithin(long ticks)
    {
        int count = 0;
        foreach (int ofPower in counts[..(Powers - BitOperations.LeadingZeroCount((ulong)ticks))]) count += ofPower;
        return count;
    }

    /// <summary>
    /// The bits of the narrowest bucket that holds <paramref name="wanted"/> events. Ties with the earliest
    /// are left out, as no width would part them. Null if all events tie.
    /// </summary>
    public readonly int? WidthBitsFor(int wanted)
    {
        int? widest = null;
        for (int bits = 1, missing = wanted; bits < Powers && missing > 0; bits++)
        {
            if (counts[bits] > 0)
            {
                // A crowd at one distance means a constant delay. The bucket must end before it, or every new event
                // would be late.
                bool isCrowd = counts[bits] > 4 * wanted;
                widest = Math.Min(isCrowd ? bits - 1 : bits, BucketWheel<TMessage>.MaxShift);
            }

            missing -= counts[bits];
        }

        return widest;
    }
}
