namespace Pdes.Kernel;

/// <summary>What tells one event from all others. A sender's sequence number is never reused, even after a rollback.</summary>
readonly record struct EventId(long Time, ulong SenderAndSequence)
{
    [MethodImpl(AggressiveInlining)]
    public static EventId Of(in Envelope envelope) => new(envelope.Time, envelope.Order << 32 | envelope.Sequence);

    public override int GetHashCode() => (int)((SenderAndSequence * Randomness.SplitMix.Gamma) >> 32);
}

/// <summary>
/// Pending events that must not run: cancelled timers, and the victims of anti-messages. Finding one in the event set
/// would be slow, so it stays there and is dropped when its turn comes, or in a sweep once such events are many.
/// </summary>
sealed class Cancellations(int localCount)
{
    readonly HashSet<EventId> marked = [];

    // Spares the look-up for the LPs that have no marks.
    int[] marksOfLp = [];

    public int Count { get; private set; }

    public bool Mark(in Envelope envelope)
    {
        if (!marked.Add(EventId.Of(envelope))) return false;
        if (marksOfLp.Length == 0) marksOfLp = new int[localCount];
        marksOfLp[envelope.Target]++;
        Count++;
        return true;
    }

    /// <summary>Whether the event was marked. It no longer is.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool Unmark(in Envelope envelope) => Count != 0 && marksOfLp[envelope.Target] != 0 && Remove(EventId.Of(envelope), envelope.Target);

    [MethodImpl(NoInlining)]
    bool Remove(EventId id, int target)
    {
        if (!marked.Remove(id)) return false;
        marksOfLp[target]--;
        Count--;
        return true;
    }
}
