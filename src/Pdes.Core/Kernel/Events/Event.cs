using System.Diagnostics.CodeAnalysis;

namespace Pdes.Kernel;

/// <summary>
/// When and where an event happens. Events are ordered by time, zero-delay depth, priority, sender and
/// the sender's sequence number, none of which depends on where LPs are placed.
/// </summary>
struct Envelope
{
    const int DepthShift = 41;

    public long Time;

    /// <summary>Depth, priority and sender, from the high bits to the low.</summary>
    public ulong Order;

    public uint Sequence;

    /// <summary>The receiver's index on its own rank.</summary>
    public int Target;

    public readonly int Depth => (int)(Order >> DepthShift);

    public readonly int Sender => (int)(uint)Order;

    [MethodImpl(AggressiveInlining)]
    public static ulong OrderOf(int depth, sbyte priority, int sender) =>
        (ulong)depth << DepthShift | (ulong)(priority - sbyte.MinValue + 1) << 32 | (uint)sender;

    /// <summary>Field by field: copying a struct that was just built would stall on its own pending stores.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Set(in Envelope other) =>
        (Time, Order, Sequence, Target) = (other.Time, other.Order, other.Sequence, other.Target);

    [MethodImpl(AggressiveInlining)]
    public readonly bool Precedes(in Envelope other) =>
        Time != other.Time ? Time < other.Time
        : Order != other.Order ? Order < other.Order
        : (int)(Sequence - other.Sequence) < 0; // Stays right when the sequence number wraps.

    public readonly int CompareTo(in Envelope other) => Precedes(other) ? -1 : other.Precedes(this) ? 1 : 0;
}

struct Event<TMessage> where TMessage : unmanaged
{
    public Envelope Envelope;
    public TMessage Message;

    /// <summary>
    /// Fills in the envelope, and returns the place for the message. Its sender writes it there, so it is never copied.
    /// </summary>
    [UnscopedRef]
    [MethodImpl(AggressiveInlining)]
    public ref TMessage Address(scoped in Envelope envelope)
    {
        Envelope.Set(envelope);
        return ref Message;
    }
}
