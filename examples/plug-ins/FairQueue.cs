using Pdes.Modeling;
using Pdes.Networks;

/// <summary>Gives each flow a line of its own, and sends one packet from each in turn.</summary>
struct FairQueue : IQueueDiscipline
{
    // Or one flow could fill the whole buffer.
    const int MostOfOneFlow = 40;

    Map<long, Line<QueuedPacket>> lines;
    Line<long> turns;

    public bool Add(in QueuedPacket packet, in PortStatus port, ref Context<Packet> sim)
    {
        Line<QueuedPacket> line = lines.Find(packet.Flow, ref sim) ?? default;
        if (line.Count == MostOfOneFlow && !packet.IsFromOwnSender) return false;
        if (line.Count == 0) turns.Add(packet.Flow, ref sim);
        line.Add(packet, ref sim);
        lines.Set(packet.Flow, line, ref sim);
        return true;
    }

    public QueuedPacket Take(in PortStatus port, ref Context<Packet> sim)
    {
        long flow = turns.TakeFirst(ref sim);
        Line<QueuedPacket> line = lines.Get(flow, ref sim);
        QueuedPacket packet = line.TakeFirst(ref sim);
        lines.Set(flow, line, ref sim);
        if (line.Count > 0) turns.Add(flow, ref sim);
        else lines.Remove(flow, ref sim);
        return packet;
    }
}
