namespace Pdes.Networks.Tests;

/// <summary>A FIFO that drops the packets that a test chooses, by their places in its arrivals from 1.</summary>
struct Dropper(ulong chosen, long every) : IQueueDiscipline
{
    Line<QueuedPacket> line;
    long arrivals;

    public static Dropper Read(ScenarioKeys keys)
    {
        long[] places = keys.Has("places") ? keys.Wholes("places", 1, 63) : [];
        ulong chosen = places.Aggregate(0UL, (bits, place) => bits | 1UL << (int)place);
        return new(chosen, keys.Whole("every", 2, long.MaxValue, fallback: int.MaxValue));
    }

    public bool Add(in QueuedPacket packet, in PortStatus port, ref Context<Packet> sim)
    {
        arrivals++;
        if ((arrivals < 64 && (chosen >> (int)arrivals & 1) == 1) || arrivals % every == 0) return false;
        line.Add(packet, ref sim);
        return true;
    }

    public QueuedPacket Take(in PortStatus port, ref Context<Packet> sim) => line.TakeFirst(ref sim);
}
