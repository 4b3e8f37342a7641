using Pdes.Networks.Queues;
using Pdes.Networks.Sources;

namespace Pdes.Networks.Tcp;

/// <summary>
/// The flows that start at one node. It sends what they allow, and holds them back while its port is full.
/// </summary>
struct Senders<TQueue, TControl>
    where TQueue : unmanaged, IQueueDiscipline
    where TControl : unmanaged, ICongestionControl
{
    Map<uint, Sender<TControl>> byFlow;

    // By port, the flows that wait for room there. A reminder is pending for each line that is not empty.
    Map<int, Line<uint>> heldBack;
    uint lastId;

    public void Open(NewFlow wanted, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        // Ids choose among equal paths, so they start at random, as the ports of real connections do.
        lastId = lastId == 0 ? 1 + (uint)sim.Random.Next(1 << 30) : lastId + 1;
        var flow = new Flow(lastId, wanted.To, wanted.Group.Index, sim.Now, wanted.Bytes, fabric.Tcp.Mss);
        var sender = new Sender<TControl>(flow, (TControl)wanted.Group.Transport.State, fabric.Tcp);
        fabric.Books.Count(account => account.Flows, flow.Group, 1, ref sim);
        SendSyn(ref sender, ref ports, fabric, ref sim);
        byFlow.Set(flow.Id, sender, ref sim);
    }

    public void OnSynAck(in Packet packet, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        fabric.Books.CountArrival(packet, ref sim);
        if (byFlow.Find(packet.Flow, ref sim) is not { IsOpening: true } sender) return;
        sender.OnSynAck(packet, fabric.Tcp, ref sim);
        SendAllowed(ref sender, ref ports, fabric, ref sim);
        byFlow.Set(packet.Flow, sender, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void OnAck(in Packet ack, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        fabric.Books.CountArrival(ack, ref sim);
        if (byFlow.Find(ack.Flow, ref sim) is not { } sender) return;
        long before = sender.Flow.BytesIn(sender.Acked, fabric.Tcp.Mss);
        sender.OnAck(ack, fabric.Tcp, ref sim);
        fabric.Books.CountGood(ack.Traffic, sender.Flow.BytesIn(sender.Acked, fabric.Tcp.Mss) - before, ref sim);
        if (sender.Acked == sender.Flow.Segments)
        {
            long finishedAt = ack.Has(Marks.Duplicate) ? ack.Cargo.Receipt.Time : ack.Created;
            Close(sender.Flow, finishedAt, ref ports, fabric, ref sim);
            return;
        }

        SendAllowed(ref sender, ref ports, fabric, ref sim);
        byFlow.Set(ack.Flow, sender, ref sim);
    }

    public void OnTimer(uint flow, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        if (byFlow.Find(flow, ref sim) is not { } sender) return;
        if (sender.OnTimer(fabric.Tcp, ref sim))
        {
            fabric.Books.Count(account => account.Timeouts, sender.Flow.Group, 1, ref sim);
            if (sender.IsOpening) SendSyn(ref sender, ref ports, fabric, ref sim);
            else SendAllowed(ref sender, ref ports, fabric, ref sim);
        }

        byFlow.Set(flow, sender, ref sim);
    }

    /// <summary>The flows that are held back take turns, a segment each.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void OnRoom(int port, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        Line<uint> line = heldBack.Get(port, ref sim);
        while (line.Count > 0 && ports.HasRoom(port, fabric.Tcp.FullBytes, fabric, ref sim))
        {
            uint flow = line.TakeFirst(ref sim);
            if (byFlow.Find(flow, ref sim) is not { } sender) continue;
            bool isStillItsWay = fabric.Routes.Leads(port, sim.Self, sender.Flow.To, sim.Now);
            if (isStillItsWay && sender.NextSegment(fabric.Tcp, ref sim) is { } segment)
                Send(segment, port, ref sender, ref ports, fabric, ref sim);
            sender.IsHeldBack = isStillItsWay && sender.NextSegment(fabric.Tcp, ref sim) is not null;
            if (sender.IsHeldBack) line.Add(flow, ref sim);
            else SendAllowed(ref sender, ref ports, fabric, ref sim);
            byFlow.Set(flow, sender, ref sim);
        }

        heldBack.Set(port, line, ref sim);
        if (line.Count > 0) RemindOfRoom(port, ref ports, ref sim);
    }

    public void EndWarmup(Fabric fabric, ref Context<Packet> sim)
    {
        for (int index = 0; index < byFlow.Count; index++)
        {
            Sender<TControl> sender = byFlow.At(index, ref sim).Value;
            sender.Flow.BytesInWarmup = sender.Flow.BytesIn(sender.Acked, fabric.Tcp.Mss);
            FlowBooks.EnterCarriedOver(sender.Flow, fabric.Books, ref sim);
            byFlow.Set(sender.Flow.Id, sender, ref sim);
        }
    }

    public readonly void Finish(Fabric fabric, ref Context<Packet> sim)
    {
        for (int index = 0; index < byFlow.Count; index++)
        {
            Sender<TControl> sender = byFlow.At(index, ref sim).Value;
            long bytes = sender.Flow.BytesIn(sender.Acked, fabric.Tcp.Mss);
            FlowBooks.EnterOpen(sender.Flow, bytes, fabric.Network, ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    static Packet PacketOf(
        in Flow flow, PacketKind kind, long number, int bytes, Marks marks, ref Context<Packet> sim) => new()
        {
            Created = sim.Now,
            Source = sim.Self,
            Destination = flow.To,
            Flow = flow.Id,
            Bytes = bytes,
            Number = (uint)number,
            Traffic = flow.Group,
            Kind = kind,
            Marks = marks,
        };

    static void SendSyn(ref Sender<TControl> sender, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        sender.NoteSynSent(fabric.Tcp, ref sim);
        sender.Flow.Packets++;
        fabric.Books.CountSent(sender.Flow.Group, ref sim);
        Packet syn = PacketOf(sender.Flow, PacketKind.Syn, number: 0, fabric.Tcp.Header, Marks.None, ref sim);
        Handshakes.PassOn(syn, ref ports, fabric, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    static void Send(
        long segment, int port, ref Sender<TControl> sender, ref Ports<TQueue> ports, Fabric fabric,
        ref Context<Packet> sim)
    {
        ref Flow flow = ref sender.Flow;
        Marks marks = sender.UsesEcn ? Marks.CanBeMarked : Marks.None;
        if (sender.NoteSent(segment, fabric.Tcp, ref sim))
        {
            marks |= Marks.Resent;
            flow.Retransmits++;
            fabric.Books.Count(account => account.Retransmits, flow.Group, 1, ref sim);
        }

        flow.Packets++;
        fabric.Books.CountSent(flow.Group, ref sim);
        int bytes = (int)Math.Min(fabric.Tcp.Mss, flow.Bytes - segment * fabric.Tcp.Mss) + fabric.Tcp.Header;
        Packet packet = PacketOf(flow, PacketKind.Data, segment, bytes, marks, ref sim);
        ports.Launch(port, packet, isOwn: true, fabric, ref sim);
    }

    static void RemindOfRoom(int port, ref Ports<TQueue> ports, ref Context<Packet> sim) =>
        sim.Send(sim.Self, ports.NextDeparture(port, ref sim) - sim.Now, Packet.Reminder(PacketKind.PortHasRoom, port));

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void SendAllowed(ref Sender<TControl> sender, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        while (!sender.IsHeldBack && sender.NextSegment(fabric.Tcp, ref sim) is { } segment)
        {
            Packet sample = PacketOf(sender.Flow, PacketKind.Data, segment, bytes: 0, Marks.None, ref sim);
            int port = fabric.Routes.PortFor(sample, sim.Self, sim.Now);
            bool mustWait =
                port >= 0 && (HasLine(port, ref sim) || !ports.HasRoom(port, fabric.Tcp.FullBytes, fabric, ref sim));
            if (mustWait) HoldBack(ref sender, port, ref ports, ref sim);
            else Send(segment, port, ref sender, ref ports, fabric, ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    readonly bool HasLine(int port, ref Context<Packet> sim) =>
        heldBack.Count > 0 && heldBack.Find(port, ref sim) is { Count: > 0 };

    void HoldBack(ref Sender<TControl> sender, int port, ref Ports<TQueue> ports, ref Context<Packet> sim)
    {
        sender.IsHeldBack = true;
        Line<uint> line = heldBack.Find(port, ref sim) ?? default;
        line.Add(sender.Flow.Id, ref sim);
        heldBack.Set(port, line, ref sim);
        if (line.Count == 1) RemindOfRoom(port, ref ports, ref sim);
    }

    void Close(in Flow flow, long finishedAt, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
    {
        FlowBooks.EnterFinished(flow, finishedAt, fabric.Network, ref sim);
        Packet close = PacketOf(flow, PacketKind.Close, number: 0, bytes: 0, Marks.None, ref sim);
        Handshakes.PassOn(close, ref ports, fabric, ref sim);
        byFlow.Remove(flow.Id, ref sim);
    }
}
