namespace Pdes.Networks.Queues;

/// <summary>The ports of one node, by their indices among its own.</summary>
struct Ports<TQueue> where TQueue : unmanaged, IQueueDiscipline
{
    Slots<Transmitter> transmitters;

    // Empty if all send ahead.
    Slots<WaitingRoom<TQueue>> rooms;
    SharedMemory shared;

    public void Start(Site site, ref Context<Packet> sim)
    {
        transmitters.Resize(site.Ports.Length, ref sim);
        if (Array.TrueForAll(site.Ports, port => port.Rules.SendsAhead)) return;
        rooms.Resize(site.Ports.Length, ref sim);
        for (int port = 0; port < rooms.Length; port++)
            rooms.Set(port, new((TQueue)site.Ports[port].Rules.Scheduler.State), ref sim);
    }

    /// <summary>Queues a packet, or drops it. Most take the short way here, which is all that a FIFO hop costs.</summary>
    /// <param name="port">Below 0 if there is no route.</param>
    /// <param name="isOwn">Whether it is from a TCP on this node, whose packets are let in even if they do not fit.</param>
    [MethodImpl(AggressiveInlining)]
    public void Offer(int port, in Packet packet, bool isOwn, Site site, ref Context<Packet> sim)
    {
        if (port < 0)
        {
            site.Books.Drop(packet, port: null, DropCause.NoRoute, ref sim);
            return;
        }

        ref readonly PortPlan plan = ref site.Ports[port];
        Transmitter transmitter = transmitters.At(port, ref sim);
        transmitter.Settle(ref sim);
        if (transmitter.Bytes > plan.PlainUpTo || transmitter.Bytes + packet.Bytes > plan.Buffer)
        {
            OfferInFull(port, packet, isOwn, site, ref sim);
            return;
        }

        bool isMarked = transmitter.Bytes > plan.Ecn && packet.Has(Marks.CanBeMarked);
        long ticks = Network.TicksToSend(packet.Bytes, plan.TicksPerByte);
        transmitter.Admit(packet.Bytes);
        transmitter.Send(packet, ticks, since: sim.Now, ref sim);
        transmitters.Set(port, transmitter, ref sim);
        sim.Add(plan.Work, ticks);
        site.Books.CountOwnHops(packet.Traffic, 1, ref sim);
        long after = transmitter.FreeAt + plan.Delay - sim.Now;
        if (isMarked) SendMarked(plan.Peer, after, packet, ref sim);
        else sim.Send(plan.Peer, after, packet);
    }

    /// <summary>The same as a call, for all but the packets that pass through.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Launch(int port, in Packet packet, bool isOwn, Site site, ref Context<Packet> sim) =>
        Offer(port, packet, isOwn, site, ref sim);

    /// <summary>Whether a TCP on this node may add so much now. An empty port takes anything.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool HasRoom(int port, int bytes, Site site, ref Context<Packet> sim)
    {
        long held = Settled(port, ref sim).Bytes;
        return held == 0 || Fits(bytes, held, site.Ports[port], ref sim);
    }

    public readonly long NextDeparture(int port, ref Context<Packet> sim) => Settled(port, ref sim).NextDeparture(ref sim);

    /// <summary>The ticks of work that the port has left.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Backlog(int port, Site site, ref Context<Packet> sim)
    {
        long waiting = rooms.Length == 0 ? 0 : rooms.At(port, ref sim).Bytes;
        return Math.Max(0, transmitters.At(port, ref sim).FreeAt - sim.Now) + waiting * site.Ports[port].TicksPerByte;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void OnFree(int port, Site site, ref Context<Packet> sim)
    {
        Transmitter transmitter = Settled(port, ref sim);
        WaitingRoom<TQueue> room = rooms.At(port, ref sim);
        SendNext(port, ref transmitter, ref room, site, ref sim);
        rooms.Set(port, room, ref sim);
        transmitters.Set(port, transmitter, ref sim);
    }

    /// <inheritdoc cref="Transmitter.Enter"/>
    public readonly void Enter(int sign, Site site, ref Context<Packet> sim)
    {
        for (int port = 0; port < transmitters.Length; port++)
        {
            Transmitter transmitter = transmitters.At(port, ref sim);
            double waited = rooms.Length == 0 ? 0 : rooms.At(port, ref sim).ByteTicksAt(sim.Now);
            transmitter.Enter(sign, waited, site.Ports[port], site.Books, ref sim);
            if (sign < 0) transmitters.Set(port, transmitter, ref sim);
        }
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    static void SendMarked(int peer, long after, in Packet packet, ref Context<Packet> sim) =>
        sim.Send(peer, after, packet with { Marks = packet.Marks | Marks.Congested });

    [MethodImpl(AggressiveInlining)]
    static PortStatus StatusOf(in PortPlan plan, long bytes, Site site) =>
        new(plan.Rules, site.Network.Time, site.Network.Workload.LargestPacket, bytes);

    /// <summary>It comes before the arrivals of that instant, which therefore find the next packet under way.</summary>
    [MethodImpl(AggressiveInlining)]
    static void RemindWhenFree(int port, long freeAt, ref Context<Packet> sim) =>
        sim.Send(sim.Self, freeAt - sim.Now, Packet.Reminder(PacketKind.PortIsFree, port), priority: -1);

    [MethodImpl(AggressiveInlining)]
    readonly Transmitter Settled(int port, ref Context<Packet> sim)
    {
        Transmitter transmitter = transmitters.At(port, ref sim);
        transmitter.Settle(ref sim);
        return transmitter;
    }

    [MethodImpl(AggressiveInlining)]
    bool Fits(int bytes, long held, in PortPlan plan, ref Context<Packet> sim) =>
        held + bytes <= plan.Buffer && (!plan.Rules.SharesBuffer || shared.Fits(bytes, held, plan.Rules, ref sim));

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void OfferInFull(int port, in Packet packet, bool isOwn, Site site, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref site.Ports[port];
        if (!plan.IsInScope) return;
        Transmitter transmitter = Settled(port, ref sim);
        var queued = new QueuedPacket(packet, sim.Now, site.Network.Priorities[packet.Traffic], isOwn);
        if (transmitter.Bytes > plan.Ecn) queued.TryMark();

        DropCause? cause = null;
        if (plan.DownBetween(sim.Now, sim.Now) is not null) cause = DropCause.LinkDown;
        else if (plan.Rules.Aqm is RedRules && !PassesRed(port, ref queued, transmitter, site, ref sim)) cause = DropCause.Aqm;
        else if (!Fits(packet.Bytes, transmitter.Bytes, plan, ref sim) && !isOwn) cause = DropCause.Full;
        else if (!TryAdmit(port, queued, ref transmitter, site, ref sim)) cause = DropCause.Scheduler;

        transmitters.Set(port, transmitter, ref sim);
        if (cause is not null) site.Books.Drop(packet, plan.Index, cause.Value, ref sim);
    }

    readonly bool PassesRed(int port, ref QueuedPacket packet, Transmitter transmitter, Site site, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref site.Ports[port];
        WaitingRoom<TQueue> room = rooms.At(port, ref sim);
        PortStatus status = StatusOf(plan, transmitter.Bytes, site);
        bool passes = room.PassesRed(ref packet, status, transmitter.FreeAt, plan.TicksPerByte, ref sim);
        rooms.Set(port, room, ref sim);
        return passes;
    }

    [MethodImpl(AggressiveInlining)]
    bool TryAdmit(int port, in QueuedPacket packet, ref Transmitter transmitter, Site site, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref site.Ports[port];
        if (plan.Rules.SendsAhead || (transmitter.Bytes == 0 && plan.NeedsNoQueueWhenEmpty))
        {
            Admit(packet.Bytes, ref transmitter, plan);
            Transmit(packet, ref transmitter, plan, site, ref sim);
            return true;
        }

        WaitingRoom<TQueue> room = rooms.At(port, ref sim);
        bool isTaken = room.TryAdd(packet, StatusOf(plan, transmitter.Bytes, site), ref sim);
        if (isTaken) Admit(packet.Bytes, ref transmitter, plan);
        rooms.Set(port, room, ref sim);
        if (!isTaken || room.Count > 1) return isTaken;
        if (transmitter.FreeAt > sim.Now) RemindWhenFree(port, transmitter.FreeAt, ref sim);
        else SendAtOnce(port, ref transmitter, site, ref sim);
        return true;
    }

    [MethodImpl(NoInlining)]
    void SendAtOnce(int port, ref Transmitter transmitter, Site site, ref Context<Packet> sim)
    {
        transmitters.Set(port, transmitter, ref sim);
        OnFree(port, site, ref sim);
        transmitter = transmitters.At(port, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    void Admit(int bytes, ref Transmitter transmitter, in PortPlan plan)
    {
        transmitter.Admit(bytes);
        if (plan.Rules.SharesBuffer) shared.Take(bytes);
    }

    [MethodImpl(AggressiveInlining)]
    void SendNext(int port, ref Transmitter transmitter, ref WaitingRoom<TQueue> room, Site site, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref site.Ports[port];
        while (room.Count > 0)
        {
            QueuedPacket next = room.Take(StatusOf(plan, transmitter.Bytes, site), out DropCause? cause, ref sim);
            if (cause is null)
            {
                Transmit(next, ref transmitter, plan, site, ref sim);
                break;
            }

            transmitter.Discard(next.Bytes, sim.Now - next.Since);
            if (plan.Rules.SharesBuffer) shared.GiveBack(next.Bytes, sim.Now, ref sim);
            site.Books.Drop(next.Packet, plan.Index, cause.Value, ref sim);
        }

        if (room.Count > 0) RemindWhenFree(port, transmitter.FreeAt, ref sim);
    }

    [MethodImpl(AggressiveInlining)]
    void Transmit(in QueuedPacket queued, ref Transmitter transmitter, in PortPlan plan, Site site, ref Context<Packet> sim)
    {
        ref readonly Packet packet = ref queued.Packet;
        long ticks = Network.TicksToSend(packet.Bytes, plan.TicksPerByte);
        transmitter.Send(packet, ticks, queued.Since, ref sim);
        if (plan.Rules.SharesBuffer) shared.GiveBack(packet.Bytes, transmitter.FreeAt, ref sim);
        if (site.Scope is null)
        {
            sim.Add(plan.Work, ticks);
            site.Books.CountOwnHops(packet.Traffic, 1, ref sim);
        }

        long arrival = transmitter.FreeAt + plan.Delay;
        if (plan.DownBetween(transmitter.FreeAt - ticks, arrival) is { } lostAt) LoseAt(lostAt, packet, plan.Index, ref sim);
        else if (plan.LeadsOn) sim.Send(plan.Peer, arrival - sim.Now, packet);
    }

    [MethodImpl(NoInlining)]
    static void LoseAt(long time, in Packet packet, int port, ref Context<Packet> sim)
    {
        var cargo = new Cargo { Loss = new(port, packet.Kind) };
        sim.Send(sim.Self, time - sim.Now, packet with { Kind = PacketKind.LinkLosesIt, Cargo = cargo });
    }
}
