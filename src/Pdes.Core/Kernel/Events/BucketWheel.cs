using System.Numerics;

namespace Pdes.Kernel;

/// <summary>
/// A ring of buckets, each 2^<see cref="Shift"/> ticks wide, that covers the times from <see cref="Start"/>.
/// Adding an event is one append; nothing is sorted here.
/// </summary>
unsafe struct BucketWheel<TMessage> : IDisposable where TMessage : unmanaged
{
    public const int MaxShift = 49;
    const int Slots = 4096;

    readonly ulong[] occupied = new ulong[Slots / 64];
    NativeBuffer<Bucket<TMessage>> buckets = new(Slots);
    ulong span;

    public BucketWheel() => new Span<Bucket<TMessage>>(buckets.Items, Slots).Clear();

    public TrayPool Pool { get; } = new(Bucket<TMessage>.TrayBytes);

    /// <summary>A multiple of the bucket width, or never while the wheel is switched off.</summary>
    public long Start { get; private set; } = TimeScale.Never;

    public readonly bool IsOn => Start != TimeScale.Never;

    public int Shift { get; private set; }

    /// <summary>Places an empty wheel so that its first bucket holds <paramref name="time"/>.</summary>
    public void Place(long time, int shift)
    {
        Start = time >> shift << shift;
        Shift = shift;
        span = (ulong)Slots << shift;
    }

    public void SwitchOff() => (Start, span) = (TimeScale.Never, 0);

    [MethodImpl(AggressiveInlining)]
    public readonly bool Covers(long time) => (ulong)(time - Start) < span;

    /// <summary>Room for an event at a covered time, which the caller fills in.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Event<TMessage>* Append(long time)
    {
        Bucket<TMessage>* bucket = buckets.Items + ((time >> Shift) & (Slots - 1));
        if (bucket->Write == bucket->Limit) Extend(bucket);
        return bucket->Write++;
    }

    /// <summary>
    /// Removes the earliest bucket that holds events, and turns the wheel past it. The caller returns its trays.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryTakeNext(out Bucket<TMessage> bucket)
    {
        int first = (int)(Start >> Shift) & (Slots - 1);
        for (int skipped = 0; skipped < Slots;)
        {
            int slot = (first + skipped) & (Slots - 1);
            ulong rest = occupied[slot >> 6] >> slot;
            if (rest == 0)
            {
                skipped += 64 - (slot & 63);
                continue;
            }

            int gap = BitOperations.TrailingZeroCount(rest);
            slot += gap;
            occupied[slot >> 6] &= ~(1UL << slot);
            bucket = buckets.Items[slot];
            buckets.Items[slot] = default;
            Start += (long)(skipped + gap + 1) << Shift;
            return true;
        }

        bucket = default;
        return false;
    }

    [MethodImpl(AggressiveOptimization)]
    public readonly void Visit<TVisitor>(ref TVisitor visitor)
        where TVisitor : struct, IEventVisitor<TMessage>, allows ref struct
    {
        for (int word = 0; word < occupied.Length; word++)
        {
            for (ulong bits = occupied[word]; bits != 0; bits &= bits - 1)
            {
                Bucket<TMessage>* bucket = buckets.Items + word * 64 + BitOperations.TrailingZeroCount(bits);
                for (Tray* tray = bucket->Newest; tray != null; tray = tray->Previous)
                    visitor.Visit(bucket->Events(tray));
            }
        }
    }

    public void Dispose()
    {
        buckets.Dispose();
        Pool.Dispose();
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    readonly void Extend(Bucket<TMessage>* bucket)
    {
        int slot = (int)(bucket - buckets.Items);
        occupied[slot >> 6] |= 1UL << slot;
        bucket->Extend(Pool.Rent());
    }
}

interface IEventVisitor<TMessage> where TMessage : unmanaged
{
    void Visit(ReadOnlySpan<Event<TMessage>> events);
}
