using Pdes.Networks.Queues;
using Pdes.Networks.Sources;
using Pdes.Networks.Tcp;

namespace Pdes.Networks;

/// <summary>A host or a switch. All are of one type, as an event for another type would leave the kernel's loop.</summary>
struct Node<TQueue, TControl> : ISplittableProcess<Packet>, IRedrawingProcess<Packet>
    where TQueue : unmanaged, IQueueDiscipline
    where TControl : unmanaged, ICongestionControl
{
    Ports<TQueue> ports;
    Streams streams;
    Senders<TQueue, TControl> senders;
    Receivers receivers;

    // For the traffic alone, so that it is the same whatever the ports do.
    RandomStream arrivals;
    bool isMeasuring;

    public void Start(ref Context<Packet> sim)
    {
        Site site = SiteOf(ref sim);
        if (site.IsIdle) return;
        arrivals = sim.Random.Split();
        ports.Start(site, ref sim);
        streams.Start(site, ref arrivals, ref sim);
        FlowStarts.Start(site, ref arrivals, ref sim);
        if (site.Scope is not null) return;
        isMeasuring = site.Network.Warmup == 0;
        if (!isMeasuring) sim.Send(sim.Self, site.Network.Warmup, Packet.Reminder(PacketKind.WarmupEnds, 0), priority: -2);
    }

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Packet message, ref Context<Packet> sim)
    {
        Site site = SiteOf(ref sim);
        if (message.IsPlain && message.Destination != sim.Self)
            ports.Offer(site.Routes.PortFor(message, sim.Now), message, isOwn: false, site, ref sim);
        else if (message.Kind == PacketKind.Datagram) site.Books.DeliverDatagram(message, ref sim);
        else if (message.Kind == PacketKind.StreamIsDue) OnStream(message, site, ref sim);
        else if (message.Kind == PacketKind.Data) OnData(message, site, ref sim);
        else if (message.Kind == PacketKind.Ack) senders.OnAck(message, ref ports, site, ref sim);
        else if (message.Kind == PacketKind.PortIsFree) ports.OnFree(message.Source, site, ref sim);
        else OnRarer(message, site, ref sim);
    }

    public readonly void Finish(ref Context<Packet> sim)
    {
        if (!isMeasuring) return;
        ports.Enter(sign: 1, SiteOf(ref sim), ref sim);
        senders.Finish(SiteOf(ref sim), ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly double Importance(ref Context<Packet> sim)
    {
        Site site = SiteOf(ref sim);
        if (site.IsIdle) return 0;
        double sum = streams.Importance(site, ref sim);
        for (int port = 0; port < site.Worths.Length; port++)
            if (site.Worths[port] > 0) sum += site.Worths[port] * ports.Backlog(port, site, ref sim);
        return sum;
    }

    public void Redraw(ref Context<Packet> sim) => streams.Redraw(SiteOf(ref sim), ref arrivals, ref sim);

    [MethodImpl(AggressiveInlining)]
    static Site SiteOf(ref Context<Packet> sim) => sim.Model<NetworkModel>().Sites[sim.Self];

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void OnStream(in Packet reminder, Site site, ref Context<Packet> sim)
    {
        if (streams.TryMake(reminder, site, ref arrivals, out Packet packet, ref sim))
            ports.Launch(site.Routes.PortFor(packet, sim.Now), packet, isOwn: false, site, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void OnData(in Packet segment, Site site, ref Context<Packet> sim) => receivers.OnData(segment, ref ports, site, ref sim);

    [MethodImpl(NoInlining)]
    void OnRarer(in Packet message, Site site, ref Context<Packet> sim)
    {
        switch (message.Kind)
        {
            case PacketKind.Syn or PacketKind.SynAck or PacketKind.Close when message.Destination != sim.Self:
                Handshakes.PassOn(message, ref ports, site, ref sim);
                break;
            case PacketKind.Syn:
                receivers.OnSyn(message, ref ports, site, ref sim);
                break;
            case PacketKind.SynAck:
                senders.OnSynAck(message, ref ports, site, ref sim);
                break;
            case PacketKind.Close:
                receivers.OnClose(message, ref sim);
                break;
            case PacketKind.FlowIsDue:
                senders.Open(FlowStarts.Take(message, site, ref arrivals, ref sim), ref ports, site, ref sim);
                break;
            case PacketKind.PortHasRoom:
                senders.OnRoom(message.Source, ref ports, site, ref sim);
                break;
            case PacketKind.Timeout:
                senders.OnTimer(message.Number, ref ports, site, ref sim);
                break;
            case PacketKind.LinkLosesIt:
                (int port, PacketKind kind) = message.Cargo.Loss;
                site.Books.Drop(message with { Kind = kind }, port, DropCause.LinkDown, ref sim);
                break;
            case PacketKind.WarmupEnds:
                isMeasuring = true;
                ports.Enter(sign: -1, site, ref sim);
                senders.EndWarmup(site, ref sim);
                break;
        }
    }
}
