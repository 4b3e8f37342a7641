namespace Pdes.Networks.Queues;

/// <summary>The ports of one node, by their indices among its own.</summary>
struct Ports<TQueue> where TQueue : unmanaged, IQueueDiscipline
{
    // The index of its first in the topology.
    int first;
    Slots<Transmitter> transmitters;

    // Empty if all send ahead.
    Slots<WaitingRoom<TQueue>> rooms;
    SharedMemory shared;

    public void Start(Fabric fabric, ref Context<Packet> sim)
    {
        Topology topology = fabric.Network.Topology;
        first = topology.FirstPortOf(sim.Self);
        transmitters.Resize(topology.DegreeOf(sim.Self), ref sim);
        for (int port = 0; port < transmitters.Length; port++)
        {
            if (PlanOf(port, fabric).SendsAhead) continue;
            rooms.Resize(transmitters.Length, ref sim);
            rooms.Set(port, new((TQueue)PlanOf(port, fabric).Rules.Scheduler.State), ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly ref readonly PortPlan PlanOf(int port, Fabric fabric) => ref fabric.Ports[first + port];

    /// <summary>
    /// Queues a packet, or drops it. Most take the short way here, which is all that a FIFO hop costs.
    /// </summary>
    /// <param name="port">Below 0 if there is no route.</param>
    /// <param name="isOwn">Whether it is from a TCP on this node. Those are let in even if they do not fit.</param>
    [MethodImpl(AggressiveInlining)]
    public void Offer(int port, in Packet packet, bool isOwn, Fabric fabric, ref Context<Packet> sim)
    {
        if (port < 0)
        {
            fabric.Books.Drop(packet, port: null, DropCause.NoRoute, ref sim);
            return;
        }

        Transmitter transmitter = transmitters.At(port, ref sim);
        if (!transmitter.TakesQuietly(packet.Bytes, sim.Now))
        {
            OfferInFull(port, packet, isOwn, fabric, ref sim);
            return;
        }

        ref readonly PortPlan plan = ref PlanOf(port, fabric);
        long ticks = Network.TicksToSend(packet.Bytes, plan.TicksPerByte);
        transmitter.Send(packet, ticks, since: sim.Now, ref sim);
        transmitters.Set(port, transmitter, ref sim);
        sim.Add(plan.Work, ticks);
        fabric.Books.CountOwnHops(packet.Traffic, 1, ref sim);
        sim.SendOver(plan.Wire, transmitter.FreeAt + plan.Delay - sim.Now, packet);
    }

    /// <summary>The same as a call, for all but the packets that pass through.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Launch(int port, in Packet packet, bool isOwn, Fabric fabric, ref Context<Packet> sim) =>
        Offer(port, packet, isOwn, fabric, ref sim);

    /// <summary>Whether a TCP on this node may add so much now. An empty port takes anything.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool HasRoom(int port, int bytes, Fabric fabric, ref Context<Packet> sim) =>
        transmitters.At(port, ref sim).TakesQuietly(bytes, sim.Now) || HasRoomExactly(port, bytes, fabric, ref sim);

    public readonly long NextDeparture(int port, ref Context<Packet> sim) =>
        Settled(port, ref sim).NextDeparture(ref sim);

    /// <summary>The ticks of work that the port has left.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Backlog(int port, Fabric fabric, ref Context<Packet> sim) =>
        Math.Max(0, transmitters.At(port, ref sim).FreeAt - sim.Now)
        + WaitingBytes(port, ref sim) * PlanOf(port, fabric).TicksPerByte;

    /// <summary>Gives the next packet in the port's waiting room its turn.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void OnFree(int port, Fabric fabric, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref PlanOf(port, fabric);
        Transmitter transmitter = Settled(port, ref sim);
        WaitingRoom<TQueue> room = rooms.At(port, ref sim);
        while (room.Count > 0)
        {
            PortStatus status = StatusOf(plan, transmitter.Bytes + room.Bytes, fabric);
            QueuedPacket next = room.Take(status, out DropCause? cause, ref sim);
            if (cause is null)
            {
                Transmit(next.Packet, next.Since, ref transmitter, plan, fabric, ref sim);
                break;
            }

            transmitter.NoteDiscarded(next.Bytes, sim.Now - next.Since);
            if (plan.Rules.SharesBuffer) shared.GiveBack(next.Bytes, sim.Now, ref sim);
            fabric.Books.Drop(next.Packet, plan.Index, cause.Value, ref sim);
        }

        if (room.Count > 0) RemindWhenFree(port, transmitter.FreeAt, ref sim);
        rooms.Set(port, room, ref sim);
        transmitters.Set(port, transmitter, ref sim);
    }

    /// <summary>
    /// Enters what the ports have done up to now, or with a sign of -1 takes that out and starts afresh.
    /// </summary>
    public readonly void Enter(int sign, Fabric fabric, ref Context<Packet> sim)
    {
        for (int port = 0; port < transmitters.Length; port++)
        {
            Transmitter transmitter = Settled(port, ref sim);
            double waited = rooms.Length == 0 ? 0 : rooms.At(port, ref sim).ByteTicksAt(sim.Now);
            transmitter.Enter(sign, waited, PlanOf(port, fabric), fabric.Books, ref sim);
            if (sign > 0) continue;
            transmitter.ForgetPeak(transmitter.Bytes + WaitingBytes(port, ref sim));
            transmitters.Set(port, transmitter, ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    static PortStatus StatusOf(in PortPlan plan, long bytes, Fabric fabric) =>
        new(plan.Rules, fabric.Network.Time, fabric.Network.Workload.LargestPacket, bytes);

    /// <summary>It comes before the arrivals of that instant, which therefore find the next packet under way.</summary>
    [MethodImpl(AggressiveInlining)]
    static void RemindWhenFree(int port, long freeAt, ref Context<Packet> sim) =>
        sim.Send(sim.Self, freeAt - sim.Now, Packet.Reminder(PacketKind.PortIsFree, port), priority: -1);

    [MethodImpl(NoInlining)]
    static void FailForBacklog(in PortPlan plan, Fabric fabric, ref Context<Packet> sim) => sim.Fail(
        $"the backlog of the port {fabric.Network.Topology.NameOfPort(plan.Index)} outlasts the clock. Check its rate "
        + $"of {plan.Rules.Rate:G4} bits a second, or give it a 'buffer'");

    [MethodImpl(NoInlining)]
    static void LoseAt(long time, in Packet packet, int port, ref Context<Packet> sim)
    {
        var cargo = new Cargo { Loss = new(port, packet.Kind) };
        sim.Send(sim.Self, time - sim.Now, packet with { Kind = PacketKind.LinkLosesIt, Cargo = cargo });
    }

    [MethodImpl(AggressiveInlining)]
    readonly Transmitter Settled(int port, ref Context<Packet> sim)
    {
        Transmitter transmitter = transmitters.At(port, ref sim);
        transmitter.Settle(ref sim);
        return transmitter;
    }

    [MethodImpl(AggressiveInlining)]
    readonly long WaitingBytes(int port, ref Context<Packet> sim) =>
        rooms.Length == 0 ? 0 : rooms.At(port, ref sim).Bytes;

    [MethodImpl(AggressiveInlining)]
    bool Fits(int bytes, long held, PortRules rules, ref Context<Packet> sim) =>
        held + bytes <= rules.Buffer.Bytes && (!rules.SharesBuffer || shared.Fits(bytes, held, rules, ref sim));

    [MethodImpl(NoInlining | AggressiveOptimization)]
    bool HasRoomExactly(int port, int bytes, Fabric fabric, ref Context<Packet> sim)
    {
        Transmitter transmitter = Settled(port, ref sim);
        transmitters.Set(port, transmitter, ref sim);
        long held = transmitter.Bytes + WaitingBytes(port, ref sim);
        return held == 0 || Fits(bytes, held, PlanOf(port, fabric).Rules, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void OfferInFull(int port, in Packet packet, bool isOwn, Fabric fabric, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref PlanOf(port, fabric);
        if (!plan.IsInScope) return;
        Transmitter transmitter = Settled(port, ref sim);
        long held = transmitter.Bytes + WaitingBytes(port, ref sim);
        var queued = new QueuedPacket(packet, sim.Now, fabric.Network.Priorities[packet.Traffic], isOwn);
        if (held > plan.Rules.Ecn) queued.TryMark();

        bool waits = !plan.SendsAhead && (held > 0 || !plan.SendsAtOnceWhenIdle);
        DropCause? cause = null;
        if (plan.DownBetween(sim.Now, sim.Now) is not null) cause = DropCause.LinkDown;
        else if (plan.Rules.Aqm is RedRules && !PassesRed(port, ref queued, held, fabric, ref sim))
            cause = DropCause.Aqm;
        else if (!Fits(packet.Bytes, held, plan.Rules, ref sim) && !isOwn) cause = DropCause.Full;
        else if (waits && !TryQueue(port, queued, StatusOf(plan, held, fabric), ref sim)) cause = DropCause.Scheduler;

        if (cause is null)
        {
            transmitter.NoteAdmitted(packet.Bytes, held + packet.Bytes, plan, fabric.Network.Workload.LeastPacket);
            if (plan.Rules.SharesBuffer) shared.Take(packet.Bytes);
            if (!waits) Transmit(queued.Packet, since: sim.Now, ref transmitter, plan, fabric, ref sim);
        }

        transmitters.Set(port, transmitter, ref sim);
        bool isFirstToWait = waits && held == transmitter.Bytes;
        if (cause is not null) fabric.Books.Drop(packet, plan.Index, cause.Value, ref sim);
        else if (isFirstToWait && held > 0) RemindWhenFree(port, transmitter.FreeAt, ref sim);
        else if (isFirstToWait) OnFree(port, fabric, ref sim);
    }

    readonly bool PassesRed(int port, ref QueuedPacket packet, long held, Fabric fabric, ref Context<Packet> sim)
    {
        ref readonly PortPlan plan = ref PlanOf(port, fabric);
        WaitingRoom<TQueue> room = rooms.At(port, ref sim);
        long idleSince = transmitters.At(port, ref sim).FreeAt;
        bool passes = room.PassesRed(ref packet, StatusOf(plan, held, fabric), idleSince, plan.TicksPerByte, ref sim);
        rooms.Set(port, room, ref sim);
        return passes;
    }

    [MethodImpl(AggressiveInlining)]
    readonly bool TryQueue(int port, in QueuedPacket packet, in PortStatus status, ref Context<Packet> sim)
    {
        WaitingRoom<TQueue> room = rooms.At(port, ref sim);
        bool isTaken = room.TryAdd(packet, status, ref sim);
        rooms.Set(port, room, ref sim);
        return isTaken;
    }

    [MethodImpl(AggressiveInlining)]
    void Transmit(
        in Packet packet, long since, ref Transmitter transmitter, in PortPlan plan, Fabric fabric,
        ref Context<Packet> sim)
    {
        if (transmitter.FreeAt + packet.Bytes * plan.TicksPerByte > 2.0 * TimeScale.MaxTicks)
        {
            FailForBacklog(plan, fabric, ref sim);
            return;
        }

        long ticks = Network.TicksToSend(packet.Bytes, plan.TicksPerByte);
        transmitter.PrepareToSend(ref sim);
        transmitter.Send(packet, ticks, since, ref sim);
        if (plan.Rules.SharesBuffer) shared.GiveBack(packet.Bytes, transmitter.FreeAt, ref sim);
        if (fabric.Scope is null)
        {
            sim.Add(plan.Work, ticks);
            fabric.Books.CountOwnHops(packet.Traffic, 1, ref sim);
        }

        long arrival = transmitter.FreeAt + plan.Delay;
        if (plan.DownBetween(transmitter.FreeAt - ticks, arrival) is { } lostAt)
            LoseAt(lostAt, packet, plan.Index, ref sim);
        else if (plan.LeadsOn) sim.SendOver(plan.Wire, arrival - sim.Now, packet);
    }
}
