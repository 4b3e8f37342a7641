namespace Pdes.Modeling;

/// <summary>
/// A message that an LP has sent to itself and can still take back. Keep it in the LP's state, in one place.
/// </summary>
[Handle]
public struct Timer<TMessage> where TMessage : unmanaged
{
    Event<TMessage> scheduled;
    bool wasSet;

    /// <summary>The time at which it was last set to go off.</summary>
    public readonly long DueAt => scheduled.Envelope.Time;

    /// <summary>Whether it is set and has not gone off yet.</summary>
    public readonly bool IsPending(ref Context<TMessage> sim) =>
        wasSet && sim.Kernel.Current.Precedes(scheduled.Envelope);

    /// <summary>Sends <paramref name="message"/> to this LP, in place of the one that may be pending.</summary>
    public void Set(long after, in TMessage message, ref Context<TMessage> sim, sbyte priority = 0)
    {
        Cancel(ref sim);
        scheduled = new() { Envelope = sim.SendToSelf(after, message, priority), Message = message };
        wasSet = true;
    }

    /// <summary>Does nothing unless it is pending.</summary>
    public void Cancel(ref Context<TMessage> sim)
    {
        if (IsPending(ref sim)) sim.Kernel.Cancel(scheduled);
        wasSet = false;
    }
}
