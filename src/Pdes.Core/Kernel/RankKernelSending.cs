using Pdes.Partitioning;

namespace Pdes.Kernel;

// Checks and routes what the LPs send.
sealed unsafe partial class RankKernel<TMessage>
{
    /// <summary>Later than any end, yet safe to add to any time.</summary>
    const long MaxDelay = 2 * TimeScale.MaxTicks;

    readonly ProcessRange ownBlock;
    readonly Void nowhere = new();

    // The LPs that a send can reach without Route: none while a protocol other than Time Warp intercepts.
    ProcessRange directTargets;
    ProcessRange sharedTargets;
    long sharedMinDelay;
    RecentLinks recentLinks;
    StandstillGuard standstill;
    IInterceptor<TMessage>? interceptor;

    public void Intercept(IInterceptor<TMessage>? protocol) => (interceptor, directTargets) = (protocol, protocol is null || protocol == journal ? ownBlock : default);

    [MethodImpl(AggressiveInlining)]
    public void Send(ref ProcessHeader sender, long now, int to, long delay, sbyte priority, in TMessage message)
    {
        int depth = 0;
        bool plain = sharedTargets.Contains(to) ? delay >= sharedMinDelay : recentLinks.Allow(sender.Id, to, delay) || (to == sender.Id && delay > 0);
        if (!plain || delay > MaxDelay)
        {
            depth = Check(sender.Id, to, delay);
            delay = Math.Min(delay, MaxDelay);
        }

        long time = now + delay;
        ulong order = Envelope.OrderOf(depth, priority, sender.Id);
        uint sequence = sender.Sent++;
        Event<TMessage>* sent = directTargets.Contains(to) ? Events.TryAppend(time) : null;
        if (sent == null)
        {
            Route(time, order, sequence, to) = message;
            return;
        }

        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = to - ownBlock.First };
        sent->Address(envelope) = message;
        journal?.Effects.Sent(Rank, envelope);
    }

    [MethodImpl(AggressiveOptimization)]
    public Envelope SendToSelf(ref ProcessHeader sender, long now, long delay, sbyte priority, in TMessage message)
    {
        ulong order = Envelope.OrderOf(delay == 0 ? Current.Depth + 1 : 0, priority, sender.Id);
        Send(ref sender, now, sender.Id, delay, priority, message);
        return new() { Time = now + Math.Min(delay, MaxDelay), Order = order, Sequence = sender.Sent - 1, Target = Current.Target };
    }

    public void Cancel(Event<TMessage> timer)
    {
        // The LP may have had another index when it set the timer, before a checkpoint.
        timer.Envelope.Target = Current.Target;
        if (!IsPeeking && Cancellations.Mark(timer.Envelope)) journal?.Cancelled(timer);
    }

    /// <summary>Refuses a send that breaks a rule, and returns its zero-delay depth.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    int Check(int from, int to, long delay)
    {
        if (delay < 0) throw SendErrors.NegativeDelay(delay, Model.Time);
        if (to != from)
        {
            ProcessGroup<TMessage> group = GroupOf(Current.Target);
            long lookahead = group.Links.Lookahead(Current.Target - group.Locals.First, to, Math.Min(delay, MaxDelay));
            if (lookahead == TimeScale.Never) throw SendErrors.NoLink(to, ProcessCount);
            if (delay < lookahead && Current.Time >= 0) throw SendErrors.BelowLookahead(to, delay, lookahead, Model.Time);
            recentLinks.Add(from, to, lookahead);
        }

        return delay > 0 ? 0 : standstill.DepthOfChild(Current, Events.Count);
    }

    /// <summary>Sends an event wherever it belongs, and returns the place for its message.</summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    ref TMessage Route(long time, ulong order, uint sequence, int to)
    {
        (int rank, int local) = ownBlock.Contains(to) ? new Location(Rank, to - ownBlock.First) : Partition.Locate(to);
        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = local };
        if (interceptor is not null) return ref interceptor == journal ? ref journal.Send(rank, envelope) : ref interceptor.Send(rank, envelope);
        if (rank == Rank) return ref Events.Add(envelope);
        return ref IsCutOff ? ref nowhere.Send(rank, envelope) : ref Channels.Append<Event<TMessage>>(rank).Address(envelope);
    }

    [MethodImpl(AggressiveInlining)]
    ProcessGroup<TMessage> Activate(ProcessGroup<TMessage> group)
    {
        (sharedTargets, sharedMinDelay) = (group.Links.Shared.To, group.Links.SharedMinDelay);
        return group;
    }

    /// <summary>Swallows what LPs send as they finish, or while they are cut off.</summary>
    sealed class Void : IInterceptor<TMessage>
    {
        TMessage discarded;

        public ref TMessage Send(int rank, Envelope envelope) => ref discarded;

        public void Receive(ReadOnlySpan<Event<TMessage>> batch)
        {
        }
    }
}
