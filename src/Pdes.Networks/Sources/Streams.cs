namespace Pdes.Networks.Sources;

/// <summary>The open-loop sources of one node. One that is always on has no state but its next event.</summary>
struct Streams
{
    // By a stream's place among the node's own. They are empty if none has any.
    Slots<StreamState> states;

    // Only a copy of splitting has these.
    Slots<(Timer<Packet> Timer, double Worth)> inCopy;

    /// <summary>In a copy, what the streams' bursts promise the scope's queue, each as of its last event.</summary>
    public double Importance { get; private set; }

    public void Start(Fabric fabric, ref SourceDice dice, ref Context<Packet> sim)
    {
        ref RandomStream random = ref dice.Random;
        PacketStream[] own = [.. fabric.StreamsAt(sim.Self)];
        if (Array.Exists(own, stream => stream.Group.NeedsState)) states.Resize(own.Length, ref sim);
        if (fabric.Scope is not null) inCopy.Resize(states.Length, ref sim);
        foreach ((int place, PacketStream stream) in own.Index())
        {
            dice.HandTo(stream.Index, ref sim);
            long start = stream.Group.Start is { } when ? random.Sample(when) : 0;
            if (stream.Group.NeedsState) Keep(stream, place, new(stream, start, ref random), fabric, ref sim);
            else sim.Send(sim.Self, start + random.Sample(stream.Gap!), ReminderOf(stream.Index, number: 0));
            dice.TakeFrom(stream.Index, ref sim);
        }
    }

    /// <summary>Does what a stream is due for. False if that gives no packet to send.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool TryMake(
        in Packet reminder, Fabric fabric, ref RandomStream random, out Packet packet, ref Context<Packet> sim)
    {
        int index = reminder.Source;
        ref readonly StreamPlan stream = ref fabric.Streams[index];
        if (stream.Gap is null)
            return TryMakeFromState(index, (int)reminder.Number, fabric, ref random, out packet, ref sim);
        packet = Make(index, reminder.Number, random.Draw(stream.Size!), fabric, ref sim);
        sim.Send(sim.Self, random.Sample(stream.Gap), ReminderOf(index, reminder.Number + 1));
        return true;
    }

    public void Redraw(NodeInScope node, Fabric fabric, ref RandomStream random, ref Context<Packet> sim)
    {
        for (int place = 0; place < states.Length; place++)
        {
            StreamGroup group = node.Streams[place].Group;
            if (group is { Bursts: null, Fit: null }) continue;
            StreamState state = states.At(place, ref sim);
            long due = state.Due;
            if (group.Bursts is var (on, off)) state.RedrawPeriod(state.IsOn ? on : off, sim.Now, ref random);
            else state.RedrawRow(group.Fit!, sim.Now, ref random);
            if (state.Due == due) states.Set(place, state, ref sim);
            else Keep(node.Streams[place], place, state, fabric, ref sim);
        }
    }

    /// <param name="number">That of its next packet, or for a stream that has state its place.</param>
    [MethodImpl(AggressiveInlining)]
    static Packet ReminderOf(int stream, uint number) => Packet.Reminder(PacketKind.StreamIsDue, stream, number);

    [MethodImpl(AggressiveInlining)]
    static Packet Make(int index, uint number, long bytes, Fabric fabric, ref Context<Packet> sim)
    {
        ref readonly StreamPlan stream = ref fabric.Streams[index];
        if (fabric.Scope is null)
        {
            fabric.Books.CountSent(stream.Group, ref sim);
            fabric.Books.Streams.Add(index, StreamSum.Packets, 1, ref sim);
        }

        return new()
        {
            Created = sim.Now,
            Source = sim.Self,
            Destination = stream.To,
            Flow = (uint)index,
            Bytes = (int)Math.Clamp(bytes, 1, StreamGroup.MostPacketBytes),
            Number = number,
            Traffic = stream.Group,
        };
    }

    [MethodImpl(NoInlining)]
    bool TryMakeFromState(
        int index, int place, Fabric fabric, ref RandomStream random, out Packet packet, ref Context<Packet> sim)
    {
        PacketStream stream = fabric.Network.Workload.Streams[index];
        StreamGroup group = stream.Group;
        StreamState state = states.At(place, ref sim);
        if (!state.SendsNext)
        {
            state.ChangePeriod(group.Bursts!.Value, ref random);
            Keep(stream, place, state, fabric, ref sim);
            packet = default;
            return false;
        }

        long bytes = group.Size is { } size
            ? random.Draw(size)
            : group.Fit?.SizeOf(state.Row) ?? group.Trace!.SizeOf(state.Sent);
        packet = Make(index, (uint)state.Sent, bytes, fabric, ref sim);
        bool conforms =
            group.Police is not { } policer || state.TryPay(packet.Bytes, policer, sim.Now, fabric.Network.Time);
        state.MoveOn(stream, ref random);
        Keep(stream, place, state, fabric, ref sim);
        if (!conforms) fabric.Books.Drop(packet, port: null, DropCause.Policed, ref sim);
        return conforms;
    }

    [MethodImpl(AggressiveInlining)]
    void Keep(PacketStream stream, int place, in StreamState state, Fabric fabric, ref Context<Packet> sim)
    {
        states.Set(place, state, ref sim);
        if (fabric.Scope is { } scope) KeepInCopy(stream, place, state, scope, ref sim);
        else if (state.Due < TimeScale.MaxTicks)
            sim.Send(sim.Self, state.Due - sim.Now, ReminderOf(stream.Index, (uint)place));
    }

    [MethodImpl(NoInlining)]
    void KeepInCopy(PacketStream stream, int place, in StreamState state, Scope scope, ref Context<Packet> sim)
    {
        (Timer<Packet> timer, double before) = inCopy.At(place, ref sim);
        timer.Set(state.Due - sim.Now, ReminderOf(stream.Index, (uint)place), ref sim);
        double worth = scope.Nodes[sim.Self]!.Feeds[place] switch
        {
            null => 0,
            { } feed when stream.Group.Fit is not null => scope.Queue.WorthOfRow(feed, state.Row),
            { } feed => scope.Queue.WorthOf(feed, state.IsOn, Math.Max(0, sim.Now - state.PeriodStart)),
        };
        Importance += worth - before;
        inCopy.Set(place, (timer, worth), ref sim);
    }
}
