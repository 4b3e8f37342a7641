namespace Pdes.Networks;

/// <summary>
/// Sets a TCP flow's window, while the one TCP does the rest: it finds losses, sends again and keeps the timers. It is
/// part of an LP's state, and each flow has a copy of its own. Amounts are in segments, and times in seconds.
/// </summary>
public interface ICongestionControl
{
    /// <summary>Whether ports may mark the flow's packets.</summary>
    bool UsesEcn { get; }

    void OnAck(ref CongestionWindow window, in Acknowledgement ack);

    /// <summary>
    /// Returns the new threshold, once for each window of data in which any is lost. The window becomes that too, or 1
    /// after a time-out.
    /// </summary>
    double OnLoss(in CongestionWindow window, in Loss loss);
}

/// <param name="Size">How many segments may be in the network.</param>
/// <param name="Threshold">The size up to which the flow is in slow start.</param>
public record struct CongestionWindow(double Size, double Threshold)
{
    /// <summary>
    /// As RFC 5681 has it: by one for each acknowledgement in slow start, and by one a round trip after.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void GrowAsReno(in Acknowledgement ack)
    {
        if (ack.IsRecovering) return;
        Size += Size < Threshold ? Math.Min(1, ack.Segments) : ack.Segments / Size;
    }
}

/// <summary>What an acknowledgement has told the sender.</summary>
public readonly record struct Acknowledgement
{
    /// <summary>
    /// By how many <see cref="Acked"/> has grown. It is 0 for one that only reports a segment out of order.
    /// </summary>
    public long Segments { get; init; }

    /// <summary>How many segments have arrived with no gap before them.</summary>
    public long Acked { get; init; }

    /// <summary>How many have been sent. When <see cref="Acked"/> passes this, a round trip is over.</summary>
    public long Sent { get; init; }

    /// <summary>Whether a port has marked the segment that it answers.</summary>
    public bool IsMarked { get; init; }

    /// <summary>Whether the flow is in fast recovery, where the window should not grow.</summary>
    public bool IsRecovering { get; init; }

    public double Now { get; init; }

    /// <summary>The latest round-trip time.</summary>
    public double Rtt { get; init; }

    public double SmoothedRtt { get; init; }
}

/// <summary>A loss that the sender has found.</summary>
public readonly record struct Loss
{
    /// <summary>The segments that were sent and not acknowledged, but no more than the window.</summary>
    public double FlightSize { get; init; }

    /// <inheritdoc cref="Acknowledgement.Sent"/>
    public long Sent { get; init; }

    public bool IsTimeout { get; init; }
}
