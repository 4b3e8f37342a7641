namespace Pdes.Kernel;

/// <summary>Takes each event from sender to receiver. An engine may put its own in the kernel's place.</summary>
abstract class Router<TMessage> where TMessage : unmanaged
{
    /// <summary>
    /// Takes an event for the LP with id <paramref name="to"/>, and returns the place for its message. The envelope
    /// comes in parts, as those stay in registers.
    /// </summary>
    public abstract ref TMessage Send(long time, ulong order, uint sequence, int to);

    /// <summary>Takes the events that another rank has sent.</summary>
    public abstract void Receive(ReadOnlySpan<Event<TMessage>> parcel);

    /// <summary>The running LP has taken back a timer.</summary>
    public virtual void Cancelled(in Event<TMessage> timer)
    {
    }
}
