using System.Numerics;

namespace Pdes.Networks.Queues;

enum LaneOrder : byte
{
    Fifo,
    Priority,
    Drr,
}

/// <summary>The built-in queue disciplines. They have a line for each priority, or under FIFO one for all.</summary>
struct Lanes(LaneOrder order) : IQueueDiscipline
{
    Slots<Lane> lanes;

    // A bit for each lane that has any packets.
    ulong occupied;

    // Under deficit round robin, those lanes in the order of their turns. The first has had its quantum.
    Line<int> turns;

    public static Dictionary<string, object> ByName => new()
    {
        [PortRules.Fifo] = new Lanes(LaneOrder.Fifo),
        ["priority"] = new Lanes(LaneOrder.Priority),
        [PortRules.Drr] = new Lanes(LaneOrder.Drr),
    };

    [MethodImpl(AggressiveInlining)]
    public bool Add(in QueuedPacket packet, in PortStatus port, ref Context<Packet> sim)
    {
        int index = order == LaneOrder.Fifo ? 0 : packet.Priority;
        if (index >= lanes.Length) lanes.Resize(index + 1, ref sim);
        Lane lane = lanes.At(index, ref sim);
        if (lane.Packets.Count == 0 && order == LaneOrder.Drr)
        {
            lane.Deficit = turns.Count == 0 ? QuantumOf(index, port) : 0;
            turns.Add(index, ref sim);
        }

        lane.Packets.Add(packet, ref sim);
        lanes.Set(index, lane, ref sim);
        occupied |= 1UL << index;
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    public QueuedPacket Take(in PortStatus port, ref Context<Packet> sim)
    {
        int index = order == LaneOrder.Drr ? turns.At(0, ref sim) : BitOperations.TrailingZeroCount(occupied);
        Lane lane = lanes.At(index, ref sim);
        while (order == LaneOrder.Drr && lane.Deficit < lane.Packets.At(0, ref sim).Bytes)
        {
            turns.Add(turns.TakeFirst(ref sim), ref sim);
            index = BeginTurn(port, ref sim);
            lane = lanes.At(index, ref sim);
        }

        QueuedPacket first = lane.Packets.TakeFirst(ref sim);
        lane.Deficit -= first.Bytes;
        lanes.Set(index, lane, ref sim);
        if (lane.Packets.Count > 0) return first;

        occupied &= ~(1UL << index);
        if (order == LaneOrder.Drr) turns.TakeFirst(ref sim);
        if (turns.Count > 0) BeginTurn(port, ref sim);
        return first;
    }

    /// <summary>The lane of the least weight can send one packet of the largest size a round.</summary>
    [MethodImpl(AggressiveInlining)]
    static double QuantumOf(int lane, in PortStatus port) =>
        port.LargestPacket * (port.Rules.Shares?.ByPriority[lane] ?? 1);

    [MethodImpl(AggressiveInlining)]
    readonly int BeginTurn(in PortStatus port, ref Context<Packet> sim)
    {
        int index = turns.At(0, ref sim);
        Lane lane = lanes.At(index, ref sim);
        lane.Deficit += QuantumOf(index, port);
        lanes.Set(index, lane, ref sim);
        return index;
    }

    struct Lane
    {
        public Line<QueuedPacket> Packets;
        public double Deficit;
    }
}
