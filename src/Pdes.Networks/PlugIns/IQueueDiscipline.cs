namespace Pdes.Networks;

/// <summary>
/// The order in which a port sends what waits there. It is part of an LP's state, and each port has a copy of its own,
/// so keep the packets in a <see cref="Line{T}"/> or another of the LP's collections.
/// </summary>
public interface IQueueDiscipline
{
    /// <summary>Takes a packet that fits the buffer, even if the link is idle. False drops it.</summary>
    bool Add(in QueuedPacket packet, in PortStatus port, ref Context<Packet> sim);

    /// <summary>Gives up the packet to send now. It is called only while there is one.</summary>
    QueuedPacket Take(in PortStatus port, ref Context<Packet> sim);
}

/// <summary>A packet that waits at a port.</summary>
public struct QueuedPacket
{
    internal Packet Packet;
    readonly long since;
    readonly int priority;
    readonly bool isFromOwnSender;

    internal QueuedPacket(in Packet packet, long since, int priority, bool isFromOwnSender)
    {
        Packet = packet;
        this.since = since;
        this.priority = priority;
        this.isFromOwnSender = isFromOwnSender;
    }

    public readonly int Bytes => Packet.Bytes;

    /// <summary>That of its traffic, from 0.</summary>
    public readonly int Priority => priority;

    /// <summary>The same for all packets of one flow or stream in one direction.</summary>
    public readonly long Flow => (long)Packet.Source << 32 | Packet.Flow;

    /// <summary>When it came to this port, in ticks.</summary>
    public readonly long Since => since;

    /// <summary>Whether it is from a TCP on this very node. The built-in queues never drop those.</summary>
    public readonly bool IsFromOwnSender => isFromOwnSender;

    internal bool IsDropped { get; private set; }

    /// <summary>Marks it with ECN. False if its transport does not use that.</summary>
    public bool TryMark()
    {
        if (Packet.Has(Marks.CanBeMarked)) Packet.Marks |= Marks.Congested;
        return Packet.Has(Marks.CanBeMarked);
    }

    /// <summary>Has the port drop it once it is taken, and then take the next.</summary>
    public void Drop() => IsDropped = true;
}

/// <summary>What a queue discipline can see of its port.</summary>
public readonly struct PortStatus
{
    internal PortStatus(PortRules rules, TimeScale time, int largestPacket, long bytes)
    {
        Rules = rules;
        Time = time;
        LargestPacket = largestPacket;
        Bytes = bytes;
    }

    /// <summary>What it holds, with the whole of any packet being sent, and without one that is being added.</summary>
    public long Bytes { get; }

    /// <summary>The bytes of the scenario's largest packet. Of sizes without a bound, it goes by the mean.</summary>
    public int LargestPacket { get; }

    /// <summary>In bits a second.</summary>
    public double Rate => Rules.Rate;

    /// <summary>Converts between seconds and ticks.</summary>
    public TimeScale Time { get; }

    internal PortRules Rules { get; }
}
