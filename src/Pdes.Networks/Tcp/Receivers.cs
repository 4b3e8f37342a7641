using Pdes.Networks.Queues;

namespace Pdes.Networks.Tcp;

/// <summary>The flows that end at one node. It answers every packet at once.</summary>
struct Receivers
{
    Map<long, Receiver> byFlow;

    public void OnSyn<TQueue>(in Packet syn, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
        where TQueue : unmanaged, IQueueDiscipline
    {
        fabric.Books.CountArrival(syn, ref sim);
        if (!byFlow.Contains(KeyOf(syn), ref sim)) byFlow.Set(KeyOf(syn), default, ref sim);
        Packet answer = AnswerTo(syn, PacketKind.SynAck, Marks.None, syn.Cargo, fabric, ref sim);
        Handshakes.PassOn(answer, ref ports, fabric, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    public void OnData<TQueue>(in Packet segment, ref Ports<TQueue> ports, Fabric fabric, ref Context<Packet> sim)
        where TQueue : unmanaged, IQueueDiscipline
    {
        fabric.Books.CountArrival(segment, ref sim);
        if (segment.Has(Marks.Congested)) fabric.Books.Count(account => account.Marked, segment.Traffic, 1, ref sim);

        // A needless second copy may come after the flow has been closed.
        if (byFlow.Find(KeyOf(segment), ref sim) is not { } receiver) return;
        var cargo = new Cargo { Receipt = receiver.Take(segment, out bool isDuplicate, ref sim) };
        byFlow.Set(KeyOf(segment), receiver, ref sim);

        Marks echoed = segment.Marks & (Marks.Congested | Marks.Resent) | (isDuplicate ? Marks.Duplicate : Marks.None);
        Packet ack = AnswerTo(segment, PacketKind.Ack, echoed, cargo, fabric, ref sim);
        ports.Launch(fabric.Routes.PortFor(ack, sim.Self, sim.Now), ack, isOwn: true, fabric, ref sim);
    }

    public void OnClose(in Packet close, ref Context<Packet> sim) => byFlow.Remove(KeyOf(close), ref sim);

    [MethodImpl(AggressiveInlining)]
    static long KeyOf(in Packet packet) => (long)packet.Source << 32 | packet.Flow;

    [MethodImpl(AggressiveInlining)]
    static Packet AnswerTo(
        in Packet packet, PacketKind kind, Marks marks, Cargo cargo, Fabric fabric, ref Context<Packet> sim)
    {
        fabric.Books.CountSent(packet.Traffic, ref sim);
        return new()
        {
            Created = sim.Now,
            Source = packet.Destination,
            Destination = packet.Source,
            Flow = packet.Flow,
            Bytes = fabric.Tcp.Header,
            Number = packet.Number,
            Traffic = packet.Traffic,
            Kind = kind,
            Marks = marks,
            Cargo = cargo,
        };
    }
}
