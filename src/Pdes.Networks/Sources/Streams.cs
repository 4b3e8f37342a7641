namespace Pdes.Networks.Sources;

/// <summary>The open-loop sources of one node. One that is always on has no state but its next event.</summary>
struct Streams
{
    Slots<StreamState> states;

    // Only a copy of splitting takes its events back.
    Slots<Timer<Packet>> timers;

    public void Start(Site site, ref RandomStream random, ref Context<Packet> sim)
    {
        if (Array.Exists(site.Streams, stream => stream.Group.NeedsState)) states.Resize(site.Streams.Length, ref sim);
        if (site.Scope is not null) timers.Resize(states.Length, ref sim);
        foreach ((int index, PacketStream stream) in site.Streams.Index())
        {
            long start = stream.Group.Start is { } when ? random.Sample(when) : 0;
            if (stream.Group.NeedsState) Keep(index, new(stream, start, ref random), ref sim);
            else Remind(index, start + random.Sample(stream.Gap!), number: 0, ref sim);
        }
    }

    /// <summary>Does what a stream is due for. False if that gives no packet to send.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool TryMake(
        in Packet reminder, Site site, ref RandomStream random, out Packet packet, ref Context<Packet> sim)
    {
        int index = reminder.Source;
        PacketStream stream = site.Streams[index];
        if (stream.Group.NeedsState) return TryMakeFromState(index, site, ref random, out packet, ref sim);
        packet = Make(stream, reminder.Number, random.Draw(stream.Group.Size!), site, ref sim);
        Remind(index, random.Sample(stream.Gap!), reminder.Number + 1, ref sim);
        return true;
    }

    /// <summary>What the bursts of the streams that feed the scope's queue promise.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Importance(Site site, ref Context<Packet> sim)
    {
        double sum = 0;
        for (int index = 0; index < states.Length; index++)
        {
            if (site.Feeds[index] is not { } feed) continue;
            StreamState state = states.At(index, ref sim);
            sum += site.Scope!.Queue.WorthOf(feed, state.IsOn, Math.Max(0, sim.Now - state.PeriodStart));
        }

        return sum;
    }

    public readonly void Redraw(Site site, ref RandomStream random, ref Context<Packet> sim)
    {
        for (int index = 0; index < states.Length; index++)
        {
            if (site.Streams[index].Group.Bursts is not var (on, off)) continue;
            StreamState state = states.At(index, ref sim);
            long due = state.Due;
            state.RedrawPeriod(state.IsOn ? on : off, sim.Now, ref random);
            if (state.Due == due) states.Set(index, state, ref sim);
            else Keep(index, state, ref sim);
        }
    }

    [MethodImpl(AggressiveInlining)]
    static void Remind(int index, long after, uint number, ref Context<Packet> sim) =>
        sim.Send(sim.Self, after, Packet.Reminder(PacketKind.StreamIsDue, index, number));

    [MethodImpl(AggressiveInlining)]
    static Packet Make(PacketStream stream, uint number, long bytes, Site site, ref Context<Packet> sim)
    {
        if (site.Scope is null)
        {
            site.Books.CountSent(stream.Group.Index, ref sim);
            sim.Add(site.Books.Streams.Packets, stream.Index, 1);
        }

        return new()
        {
            Created = sim.Now,
            Source = stream.From,
            Destination = stream.To,
            Flow = (uint)stream.Index,
            Bytes = (int)Math.Clamp(bytes, 1, StreamGroup.MostPacketBytes),
            Number = number,
            Traffic = stream.Group.Index,
        };
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    readonly bool TryMakeFromState(int index, Site site, ref RandomStream random, out Packet packet, ref Context<Packet> sim)
    {
        PacketStream stream = site.Streams[index];
        StreamGroup group = stream.Group;
        StreamState state = states.At(index, ref sim);
        if (!state.SendsNext)
        {
            state.ChangePeriod(group.Bursts!.Value, ref random);
            Keep(index, state, ref sim);
            packet = default;
            return false;
        }

        long bytes = group.Size is { } size ? random.Draw(size) : group.Trace!.SizeOf(state.Sent);
        packet = Make(stream, (uint)state.Sent, bytes, site, ref sim);
        bool conforms = group.Police is not { } policer || state.TryPay(packet.Bytes, policer, sim.Now, site.Network.Time);
        state.MoveOn(stream, ref random);
        Keep(index, state, ref sim);
        if (!conforms) site.Books.Drop(packet, port: null, DropCause.Policed, ref sim);
        return conforms;
    }

    [MethodImpl(AggressiveInlining)]
    readonly void Keep(int index, in StreamState state, ref Context<Packet> sim)
    {
        states.Set(index, state, ref sim);
        if (timers.Length > 0) SetTimer(index, state.Due - sim.Now, ref sim);
        else if (state.Due < TimeScale.MaxTicks) Remind(index, state.Due - sim.Now, number: 0, ref sim);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    readonly void SetTimer(int index, long after, ref Context<Packet> sim)
    {
        Timer<Packet> timer = timers.At(index, ref sim);
        timer.Set(after, Packet.Reminder(PacketKind.StreamIsDue, index), ref sim);
        timers.Set(index, timer, ref sim);
    }
}
