using Pdes.Networks.Queues;
using Pdes.Networks.Sources;
using Pdes.Networks.Tcp;

namespace Pdes.Networks;

/// <summary>
/// A host or a switch. All are of one type, as an event for another type would leave the kernel's loop.
/// </summary>
struct Node<TQueue, TControl> : ISplittableProcess<Packet>, IRedrawingProcess<Packet>
    where TQueue : unmanaged, IQueueDiscipline
    where TControl : unmanaged, ICongestionControl
{
    Ports<TQueue> ports;
    Streams streams;
    Senders<TQueue, TControl> senders;
    Receivers receivers;
    SourceDice dice;
    bool isMeasuring;

    public void Start(ref Context<Packet> sim)
    {
        Fabric fabric = FabricOf(ref sim);
        if (fabric.Scope is { } scope && scope.Nodes[sim.Self] is null) return;
        dice.Start(fabric, ref sim);
        ports.Start(fabric, ref sim);
        streams.Start(fabric, ref dice, ref sim);
        FlowStarts.Start(fabric, ref dice, ref sim);
        if (fabric.Scope is not null) return;
        isMeasuring = fabric.Network.Warmup == 0;
        if (!isMeasuring)
            sim.Send(sim.Self, fabric.Network.Warmup, Packet.Reminder(PacketKind.WarmupEnds, 0), priority: -2);
    }

    [MethodImpl(AggressiveInlining)]
    public void Handle(in Packet message, ref Context<Packet> sim)
    {
        Fabric fabric = FabricOf(ref sim);
        if (message.IsPlain && message.Destination != sim.Self)
            ports.Offer(fabric.Routes.PortFor(message, sim.Self, sim.Now), message, isOwn: false, fabric, ref sim);
        else if (message.Kind == PacketKind.Datagram) Deliver(message, fabric, ref sim);
        else if (message.Kind == PacketKind.StreamIsDue) OnStream(message, fabric, ref sim);
        else if (message.Kind == PacketKind.Data) OnData(message, fabric, ref sim);
        else if (message.Kind == PacketKind.Ack) senders.OnAck(message, ref ports, fabric, ref sim);
        else if (message.Kind == PacketKind.PortIsFree) ports.OnFree(message.Source, fabric, ref sim);
        else OnRarer(message, fabric, ref sim);
    }

    public readonly void Finish(ref Context<Packet> sim)
    {
        if (!isMeasuring) return;
        ports.Enter(sign: 1, FabricOf(ref sim), ref sim);
        senders.Finish(FabricOf(ref sim), ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly double Importance(ref Context<Packet> sim)
    {
        Fabric fabric = FabricOf(ref sim);
        if (fabric.Scope!.Nodes[sim.Self] is not { } node) return 0;
        double sum = streams.Importance;
        for (int port = 0; port < node.Worths.Length; port++)
            if (node.Worths[port] > 0) sum += node.Worths[port] * ports.Backlog(port, fabric, ref sim);
        return sum;
    }

    public void Redraw(ref Context<Packet> sim)
    {
        Fabric fabric = FabricOf(ref sim);
        if (fabric.Scope!.Nodes[sim.Self] is { } node) streams.Redraw(node, fabric, ref dice.Random, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    static Fabric FabricOf(ref Context<Packet> sim) => sim.Model<NetworkModel>().Fabric;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static void Deliver(in Packet datagram, Fabric fabric, ref Context<Packet> sim) =>
        fabric.Books.DeliverDatagram(datagram, ref sim);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void OnStream(in Packet reminder, Fabric fabric, ref Context<Packet> sim)
    {
        dice.HandTo(reminder.Source, ref sim);
        bool sends = streams.TryMake(reminder, fabric, ref dice.Random, out Packet packet, ref sim);
        dice.TakeFrom(reminder.Source, ref sim);
        if (sends)
            ports.Launch(fabric.Routes.PortFor(packet, sim.Self, sim.Now), packet, isOwn: false, fabric, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void OnData(in Packet segment, Fabric fabric, ref Context<Packet> sim) =>
        receivers.OnData(segment, ref ports, fabric, ref sim);

    [MethodImpl(NoInlining)]
    void OnRarer(in Packet message, Fabric fabric, ref Context<Packet> sim)
    {
        switch (message.Kind)
        {
            case PacketKind.Syn or PacketKind.SynAck or PacketKind.Close when message.Destination != sim.Self:
                Handshakes.PassOn(message, ref ports, fabric, ref sim);
                break;
            case PacketKind.Syn:
                receivers.OnSyn(message, ref ports, fabric, ref sim);
                break;
            case PacketKind.SynAck:
                senders.OnSynAck(message, ref ports, fabric, ref sim);
                break;
            case PacketKind.Close:
                receivers.OnClose(message, ref sim);
                break;
            case PacketKind.FlowIsDue:
                dice.HandTo(~message.Source, ref sim);
                NewFlow flow = FlowStarts.Take(message, fabric, ref dice.Random, ref sim);
                dice.TakeFrom(~message.Source, ref sim);
                senders.Open(flow, ref ports, fabric, ref sim);
                break;
            case PacketKind.PortHasRoom:
                senders.OnRoom(message.Source, ref ports, fabric, ref sim);
                break;
            case PacketKind.Timeout:
                senders.OnTimer(message.Number, ref ports, fabric, ref sim);
                break;
            case PacketKind.LinkLosesIt:
                (int port, PacketKind kind) = message.Cargo.Loss;
                fabric.Books.Drop(message with { Kind = kind }, port, DropCause.LinkDown, ref sim);
                break;
            case PacketKind.WarmupEnds:
                isMeasuring = true;
                ports.Enter(sign: -1, fabric, ref sim);
                senders.EndWarmup(fabric, ref sim);
                break;
        }
    }
}
