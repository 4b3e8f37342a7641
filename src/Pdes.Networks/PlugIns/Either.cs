namespace Pdes.Networks.PlugIns;

// A node's state must be plain values, so it cannot point to a plug-in. It has room for each type, and uses one.

struct EitherQueue<TFirst, TSecond>(bool isSecond, TFirst first, TSecond second) : IQueueDiscipline
    where TFirst : unmanaged, IQueueDiscipline
    where TSecond : unmanaged, IQueueDiscipline
{
    public bool Add(in QueuedPacket packet, in PortStatus port, ref Context<Packet> sim) =>
        isSecond ? second.Add(packet, port, ref sim) : first.Add(packet, port, ref sim);

    public QueuedPacket Take(in PortStatus port, ref Context<Packet> sim) =>
        isSecond ? second.Take(port, ref sim) : first.Take(port, ref sim);
}

struct EitherControl<TFirst, TSecond>(bool isSecond, TFirst first, TSecond second) : ICongestionControl
    where TFirst : unmanaged, ICongestionControl
    where TSecond : unmanaged, ICongestionControl
{
    public bool UsesEcn => isSecond ? second.UsesEcn : first.UsesEcn;

    public void OnAck(ref CongestionWindow window, in Acknowledgement ack)
    {
        if (isSecond) second.OnAck(ref window, ack);
        else first.OnAck(ref window, ack);
    }

    public double OnLoss(in CongestionWindow window, in Loss loss) =>
        isSecond ? second.OnLoss(window, loss) : first.OnLoss(window, loss);
}
