namespace Pdes.Kernel;

// Checks what the LPs send, and hands it to the event set or the router.
sealed unsafe partial class RankKernel<TMessage>
{
    /// <summary>Later than any end, yet safe to add to any time.</summary>
    const long MaxDelay = 2 * TimeScale.MaxTicks;

    readonly ProcessRange ownBlock;
    readonly ScatteredLocals ownScattered;
    readonly DirectRouter<TMessage> directRouter;
    Router<TMessage> router;

    // The LPs that a send can reach without the router.
    ProcessRange directTargets;
    ScatteredLocals scatteredTargets;

    // The link that all LPs of the running one's type have.
    ProcessRange sharedTargets;
    long sharedMinDelay;

    RecentLinks recentLinks;
    RecentLinks recentWithoutLookahead;
    StandstillGuard standstill;

    public Router<TMessage> Router
    {
        get => router;
        set
        {
            router = value;
            BypassRouter(value == directRouter);
        }
    }

    /// <summary>Sets whether a send within this rank passes the router by.</summary>
    public void BypassRouter(bool bypasses)
    {
        directTargets = bypasses ? ownBlock : default;
        scatteredTargets = bypasses ? ownScattered : ScatteredLocals.None;
    }

    public override void CutOff() => router = new DiscardingRouter<TMessage>(this, keepsLocalEvents: true);

    [MethodImpl(AggressiveInlining)]
    public void Send(ref ProcessHeader sender, long now, int to, long delay, sbyte priority, in TMessage message)
    {
        bool isKnownToBeAllowed = sharedTargets.Contains(to)
            ? delay >= sharedMinDelay
            : recentLinks.Allow(sender.Id, to, delay) || (to == sender.Id && delay > 0);
        Post(ref sender, now, to, delay, priority, message, isKnownToBeAllowed);
    }

    [MethodImpl(AggressiveInlining)]
    public void Post(
        ref ProcessHeader sender, long now, int to, long delay, sbyte priority, in TMessage message,
        bool isKnownToBeAllowed)
    {
        int depth = 0;
        if (!isKnownToBeAllowed || delay > MaxDelay)
        {
            depth = Check(sender.Id, to, delay);
            delay = Math.Min(delay, MaxDelay);
        }

        long time = now + delay;
        ulong order = Envelope.OrderOf(depth, priority, sender.Id);
        uint sequence = sender.Sent++;
        int local = directTargets.Contains(to) ? to - directTargets.First : scatteredTargets.LocalOf(to);
        Event<TMessage>* room = local >= 0 ? Events.TryAppend(time) : null;
        if (room == null)
        {
            Route(time, order, sequence, to, local) = message;
            return;
        }

        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = local };
        room->Address(envelope) = message;
    }

    [MethodImpl(AggressiveInlining)]
    public Envelope SendToSelf(ref ProcessHeader sender, long now, long delay, sbyte priority, in TMessage message)
    {
        ulong order = Envelope.OrderOf(delay == 0 ? Current.Depth + 1 : 0, priority, sender.Id);
        Send(ref sender, now, sender.Id, delay, priority, message);
        long time = now + Math.Min(delay, MaxDelay);
        return new() { Time = time, Order = order, Sequence = sender.Sent - 1, Target = Current.Target };
    }

    public void Cancel(Event<TMessage> timer)
    {
        // The LP may have had another index when it set the timer, before a checkpoint.
        timer.Envelope.Target = Current.Target;
        if (!IsPeeking && Cancellations.Mark(timer.Envelope)) router.Cancelled(timer);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Deliver(ReadOnlySpan<byte> parcel) =>
        router.Receive(MemoryMarshal.Cast<byte, Event<TMessage>>(parcel));

    [MethodImpl(AggressiveInlining)]
    public Location Locate(int id) => ownBlock.Contains(id) ? new(Rank, id - ownBlock.First) : Partition.Locate(id);

    /// <summary>Returns the place for the message of an event that no bucket could take at once.</summary>
    /// <param name="local">Negative unless the event is to pass the router by.</param>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    ref TMessage Route(long time, ulong order, uint sequence, int to, int local)
    {
        if (local < 0) return ref router.Send(time, order, sequence, to);
        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = local };
        return ref Events.AddBesideBuckets(envelope);
    }

    /// <summary>Refuses a send that breaks a rule, and returns its zero-delay depth.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    int Check(int from, int to, long delay)
    {
        // So many links would only push each other out of the recent ones.
        EventLoop loop = loopOf[Current.Target];
        bool areMany = loop.Links.PlainCount > RecentLinks.Slots / 2;
        if (areMany && delay > 0 && loop.Links.PlainlyAllows(Current.Target - loop.Locals.First, to, delay)) return 0;
        return CheckInFull(from, to, delay);
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    int CheckInFull(int from, int to, long delay)
    {
        if (delay < 0) throw SendErrors.NegativeDelay(delay, Model.Time);
        bool isKnown = to == from || (delay == 0 && recentWithoutLookahead.Has(from, to));
        if (!isKnown)
        {
            EventLoop loop = loopOf[Current.Target];
            long lookahead = loop.Links.Lookahead(Current.Target - loop.Locals.First, to, Math.Min(delay, MaxDelay));
            if (lookahead == TimeScale.Never) throw SendErrors.NoLink(to, Blueprint);
            if (delay < lookahead && Current.Time >= 0)
                throw SendErrors.BelowLookahead(Blueprint.NameOf(to), delay, lookahead, Model.Time);
            recentLinks.Add(from, to, lookahead);
            if (lookahead == 0) recentWithoutLookahead.Add(from, to, 0);
        }

        if (delay > 0) return 0;
        if (Current.Depth >= StandstillGuard.MaxDepth) throw SendErrors.TimeStandsStill();
        if (!IsPeeking && standstill.FindsExplosion(Current, Events.Count))
        {
            // An event that may be undone must do the same when it is run again, so it is not cut short.
            if (Escrow is null) throw SendErrors.TimeStandsStill();
            Fail(SendErrors.TimeStandsStill());
        }

        return Current.Depth + 1;
    }

    [MethodImpl(AggressiveInlining)]
    public void UseLinksOf(EventLoop loop)
    {
        sharedTargets = loop.SharedTargets;
        sharedMinDelay = loop.SharedMinDelay;
    }
}
