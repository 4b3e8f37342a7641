namespace Pdes.Networks.Queues;

/// <summary>
/// The packets of a port whose turns are not known yet, with the discipline and the AQM that decide them.
/// </summary>
struct WaitingRoom<TQueue>(TQueue queue) where TQueue : unmanaged, IQueueDiscipline
{
    Red red;

    // One for each priority, or short waits at the top would hide a standing queue below.
    Slots<Codel> codels;

    // Of bytes times the time of arrival, over those that wait.
    double byteArrivals;

    public int Count { get; private set; }

    public long Bytes { get; private set; }

    public readonly double ByteTicksAt(long now) => (double)Bytes * now - byteArrivals;

    /// <summary>False if RED drops it. It sees every arrival, even one that will not fit.</summary>
    public bool PassesRed(
        ref QueuedPacket packet, in PortStatus port, long idleSince, double ticksPerByte, ref Context<Packet> sim) =>
        !red.Picks((RedRules)port.Rules.Aqm!, port, idleSince, port.LargestPacket * ticksPerByte, ref sim)
        || Spares(ref packet);

    /// <summary>False if the discipline drops it.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryAdd(in QueuedPacket packet, in PortStatus port, ref Context<Packet> sim)
    {
        if (!queue.Add(packet, port, ref sim)) return false;
        Count++;
        Bytes += packet.Bytes;
        byteArrivals += (double)packet.Bytes * sim.Now;
        return true;
    }

    /// <param name="cause">Why the packet is to be dropped; null if it is to be sent.</param>
    [MethodImpl(AggressiveInlining)]
    public QueuedPacket Take(in PortStatus port, out DropCause? cause, ref Context<Packet> sim)
    {
        QueuedPacket packet = queue.Take(port, ref sim);
        Count--;
        Bytes -= packet.Bytes;
        if (packet.Bytes == 0 || Bytes < 0) ThrowStranger();
        byteArrivals = Count == 0 ? 0 : byteArrivals - (double)packet.Bytes * packet.Since;
        cause = packet.IsDropped ? DropCause.Scheduler : null;
        if (port.Rules.Aqm is CodelRules && cause is null && !PassesCodel(ref packet, port, ref sim))
            cause = DropCause.Aqm;
        return packet;
    }

    static void ThrowStranger() =>
        throw new InvalidOperationException("its queue discipline gave up a packet that it did not hold");

    /// <summary>A mark does in place of a drop where it can.</summary>
    static bool Spares(ref QueuedPacket packet) => packet.TryMark() || packet.IsFromOwnSender;

    bool PassesCodel(ref QueuedPacket packet, in PortStatus port, ref Context<Packet> sim)
    {
        int lane = port.Rules.Scheduler is { IsBuiltIn: true, Name: PortRules.Fifo } ? 0 : packet.Priority;
        if (lane >= codels.Length) codels.Resize(lane + 1, ref sim);
        Codel codel = codels.At(lane, ref sim);
        bool picks = codel.Picks((CodelRules)port.Rules.Aqm!, sim.Now - packet.Since, Bytes, port, sim.Now);
        codels.Set(lane, codel, ref sim);
        return !picks || Spares(ref packet);
    }
}
