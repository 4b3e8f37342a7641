namespace Pdes.Modeling;

/// <summary>
/// An LP that can promise more, as it runs, than its links' lookahead: say, from a service time drawn in advance.
/// </summary>
public interface ILookaheadProcess<TMessage> : IProcess<TMessage> where TMessage : unmanaged
{
    /// <summary>
    /// A time before which nothing more from this LP will reach another, provided that it gets no event before
    /// <c>sim.Now</c>. It must change nothing.
    /// </summary>
    long EarliestOutput(ref Context<TMessage> sim);
}

/// <summary>
/// An LP with lookback: it can take events out of order, because it holds each until no earlier one can come. For such
/// events the lookback protocols call these methods in place of <see cref="IProcess{TMessage}.Handle"/>.
/// <see cref="HeldEvents{T}"/> does the holding.
/// </summary>
public interface ILookbackProcess<TMessage> : ILookaheadProcess<TMessage> where TMessage : unmanaged
{
    /// <summary>
    /// Takes an event that may precede those it holds, though none that it has released. It must send nothing.
    /// </summary>
    void Absorb(in TMessage message, EventStamp stamp, ref Context<TMessage> sim);

    /// <summary>Its earliest held event and when the answer is due, as things stand; null if it holds none.</summary>
    Release? NextRelease(ref Context<TMessage> sim);

    /// <summary>
    /// Handles the earliest held event, before which no other can now come. <c>sim.Now</c> is that event's time, so
    /// this usually just calls <see cref="IProcess{TMessage}.Handle"/>.
    /// </summary>
    void Release(ref Context<TMessage> sim);
}

/// <param name="Due">
/// Later than the event, and no later than anything sent in answer to it or to those after it.
/// </param>
public readonly record struct Release(EventStamp Event, long Due);

/// <summary>An event's place in the order of all events.</summary>
public readonly record struct EventStamp
{
    internal EventStamp(Envelope envelope) => Envelope = envelope;

    public long Time => Envelope.Time;

    internal Envelope Envelope { get; }

    public bool Precedes(EventStamp other) => Envelope.Precedes(other.Envelope);
}
