using System.Numerics;

namespace Pdes.Kernel;

/// <summary>
/// What tells one event from all others. A sender's sequence number is never reused, even after a rollback.
/// </summary>
readonly record struct EventId(long Time, ulong SenderAndSequence)
{
    [MethodImpl(AggressiveInlining)]
    public static EventId Of(in Envelope envelope) => new(envelope.Time, envelope.Order << 32 | envelope.Sequence);

    [MethodImpl(AggressiveInlining)]
    public override int GetHashCode() => (int)((SenderAndSequence * Randomness.SplitMix.Gamma) >> 32);
}

/// <summary>
/// Pending events that must not run: cancelled timers, and the victims of anti-messages. Finding one in the event set
/// would be slow, so it stays there and is dropped when its turn comes, or in a sweep once such events are many.
/// </summary>
sealed class Cancellations
{
    const int FewestWords = 16;

    readonly HashSet<EventId> marked = [];

    // A bit for the hash of each mark, which spares nearly all other events the look-up. Bits outlive their marks, so
    // the filter is made anew once it has as many as words.
    ulong[] filter = [];
    int wordMask = -1;
    int bitsSet;

    public int Count { get; private set; }

    [MethodImpl(AggressiveOptimization)]
    public bool Mark(in Envelope envelope)
    {
        var id = EventId.Of(envelope);
        if (!marked.Add(id)) return false;
        Count++;
        if (bitsSet <= wordMask) SetBit(id);
        else RenewFilter();
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    public bool IsMarked(in Envelope envelope) => Count > 0 && marked.Contains(EventId.Of(envelope));

    public void Clear()
    {
        marked.Clear();
        Count = 0;
    }

    /// <summary>Whether the event was marked. It no longer is.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool Unmark(in Envelope envelope)
    {
        if (Count == 0) return false;
        var id = EventId.Of(envelope);
        int hash = id.GetHashCode();
        return (WordOf(hash) >> hash & 1) != 0 && Remove(id);
    }

    [MethodImpl(AggressiveInlining)]
    ref ulong WordOf(int hash) => ref filter[(hash >> 6) & wordMask];

    [MethodImpl(AggressiveInlining)]
    void SetBit(EventId id)
    {
        WordOf(id.GetHashCode()) |= 1UL << id.GetHashCode();
        bitsSet++;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    bool Remove(EventId id)
    {
        if (!marked.Remove(id)) return false;
        Count--;
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    void RenewFilter()
    {
        int words = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(FewestWords, 2 * Count));
        if (words > filter.Length) filter = new ulong[words];
        Array.Clear(filter, 0, words);
        wordMask = words - 1;
        bitsSet = 0;
        foreach (EventId id in marked) SetBit(id);
    }
}
