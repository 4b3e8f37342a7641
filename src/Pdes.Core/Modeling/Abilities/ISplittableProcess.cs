namespace Pdes.Modeling;

/// <summary>An LP that can say how near a rare event is, so that <c>splitting</c> can run its model.</summary>
public interface ISplittableProcess<TMessage> : IProcess<TMessage> where TMessage : unmanaged
{
    /// <summary>
    /// A number that grows as the rare event nears, such as the length of a queue. The model's importance is the sum
    /// over its LPs, on any scale. It must change nothing.
    /// </summary>
    double Importance(ref Context<TMessage> sim);
}

/// <summary>
/// An LP that helps <c>splitting</c> further. Copies of a path share the times that were drawn before they parted,
/// which is right but gains less.
/// </summary>
public interface IRedrawingProcess<TMessage> : IProcess<TMessage> where TMessage : unmanaged
{
    /// <summary>
    /// Called in each new copy, between events. It draws what is left of its running durations again, with
    /// <see cref="RandomStream.SampleBeyond"/>, and sets its timers to that. No importance may depend on those ends.
    /// </summary>
    void Redraw(ref Context<TMessage> sim);
}

/// <summary>
/// A model with several rare events, each with an importance of its own: its LPs go by
/// <see cref="Model.SoughtEvent"/>. Without this, the one importance serves all tallies that turn out to be rare.
/// </summary>
public interface IRareEventModel
{
    IReadOnlyList<RareEvent> RareEvents { get; }

    /// <summary>
    /// The ticks that a path needs to forget its start in ways that no importance shows, such as in transit.
    /// </summary>
    long LeastWarmup => 0;
}

/// <param name="Name">Where <c>--precision-of</c> names a metric <c>NAME.SOMETHING</c>, no other is sought.</param>
/// <param name="Tally">What counts it.</param>
public readonly record struct RareEvent(string Name, Tally Tally)
{
    /// <summary>If the event is a loss at this queue, the tallies of all its feeds are sought.</summary>
    public FedQueue? Queue { get; init; }
}
