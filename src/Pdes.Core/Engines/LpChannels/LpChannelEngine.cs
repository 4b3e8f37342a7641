using System.Runtime.InteropServices;
using Pdes.Contract;
using Pdes.Engines.Conservative;
using Pdes.Kernel;
using Pdes.Transport;

namespace Pdes.Engines.LpChannels;

/// <summary>
/// Chandy-Misra-Bryant as Rizvi lays it out: every LP has its own events, and an output queue and an input clock for each
/// neighbour, on its rank or not. It is far slower than channels between ranks, and is for studying what null messages cost.
/// The LPs of a rank take turns in rounds, and what one sends is read in the next, as if each had a processor.
/// </summary>
sealed unsafe class LpChannelEngine<TMessage>(RankKernel<TMessage> typed, LineOptions options, Figures figures)
    : ConservativeEngine(typed, new LookaheadRules(typed), figures), IInterceptor<TMessage> where TMessage : unmanaged
{
    const int EventsPerTurn = 1024, IdlePollsBeforeMeeting = 50;

    // A control message is an event with a negative target, this as its order, and the line's id as its sequence number.
    const ulong PromiseKind = 0, RequestKind = 1, WakeKind = 2;

    readonly RankKernel<TMessage> kernel = typed;
    readonly LpChannelGraph lines = new(typed);
    readonly EventHeap<TMessage>[] pending = new EventHeap<TMessage>[typed.LocalCount];
    readonly bool[] isReady = new bool[typed.LocalCount];
    readonly List<int> ready = [];
    readonly List<Event<TMessage>> localMail = [];
    Envelope latest = new() { Time = -1 };

    public ref TMessage Send(int rank, Envelope envelope)
    {
        (int from, int to) = ((int)(uint)envelope.Order, kernel.Partition.IdOf(rank, envelope.Target));
        if (from == to) return ref pending[envelope.Target].Add(envelope);
        LpChannelEnd line = lines.Between(from, to);
        (line.Events, line.HasCarrier) = (line.Events + 1, true);
        return ref Post(rank, envelope);
    }

    public void Receive(ReadOnlySpan<Event<TMessage>> batch)
    {
        foreach (ref readonly Event<TMessage> received in batch)
        {
            Envelope envelope = received.Envelope;
            if (envelope.Target >= 0) pending[envelope.Target].Push(received);
            else if (envelope.Order == RequestKind) lines.OutputById[envelope.Sequence].Wanted = envelope.Time;
            else if (envelope.Order == PromiseKind) Raise(lines.InputById[envelope.Sequence], envelope.Time);
            Wake(envelope.Target >= 0 ? envelope.Target : ~envelope.Target);
        }
    }

    public override RankTotals Finish(long time)
    {
        Figures[Figure.NullMessages] = lines.OutputById.Values.Sum(line => line.Nulls);
        return base.Finish(time) with { Findings = new(Lines: LpChannelTraffic.Gather(lines, options, kernel.ProcessCount, time, Transport)) };
    }

    protected override void Advance(long goal, Slice slice)
    {
        TakeEventsFromKernel();
        Span<long> least = stackalloc long[3];
        do
        {
            long executed = kernel.Executed;
            RunUntilIdle(goal, slice);
            Channels.DrainAll(kernel);
            (least[0], least[1], least[2]) = (NextTime(), kernel.End, slice.IsOver ? 0 : 1);
            Transport.Reduce(Reduction.Min, least);
            Figures[Figure.Meetings]++;
            kernel.EndBy(least[1]);

            // Promises that are held back can deadlock, and a tiny lookahead can crawl. The next real event ends both.
            if (options.Policy == NullPolicy.Frequency || (least[2] == 0 && kernel.Executed == executed)) SkipTo(least[0]);
        }
        while (least[0] < Math.Min(goal, kernel.End) && least[2] != 0);
        GiveEventsToKernel();
    }

    void RunUntilIdle(long goal, Slice slice)
    {
        var backoff = new Backoff(Transport);
        for (int idle = 0; !Channels.DrainRequested && !slice.IsOver; idle++)
        {
            Channels.Receive(kernel);
            if (ready.Count > 0) idle = 0;
            else if (Transport.Size == 1 || idle > IdlePollsBeforeMeeting) return;
            else backoff.Wait();

            foreach (int local in ready)
            {
                isReady[local] = false;
                TakeTurn(local, goal);
            }

            ready.Clear();
            Receive(CollectionsMarshal.AsSpan(localMail));
            localMail.Clear();
            Channels.FlushEvents();
        }
    }

    /// <summary>One LP runs what its input clocks allow, and tells its neighbours.</summary>
    void TakeTurn(int local, long goal)
    {
        long safe = kernel.End;
        foreach (LpChannelEnd input in lines.Inputs[local]) safe = Math.Min(safe, input.Clock);
        ref EventHeap<TMessage> own = ref pending[local];
        int budget = EventsPerTurn;
        for (; budget > 0 && IsDue(own, Math.Min(safe, goal)); budget--)
        {
            kernel.Events.Push(*own.Top);
            own.Pop();
            kernel.Execute(TimeScale.Never, 1);
            if (kernel.Current.Time > latest.Time) latest = kernel.Current;
        }

        if (budget == 0) Post(kernel.Rank, Control(WakeKind, 0, local, 0));
        long clock = Math.Min(own.TopTime, safe), needed = own.TopTime < goal ? own.TopTime + 1 : 0;
        foreach (LpChannelEnd output in lines.Outputs[local])
        {
            Promise(output, clock + output.Lookahead);
            needed = Math.Max(needed, Math.Min(output.Wanted - output.Lookahead, own.TopTime));
        }

        if (options.Policy == NullPolicy.OnDemand) Request(local, needed);
    }

    bool IsDue(in EventHeap<TMessage> own, long limit) =>
        own.TopTime < Math.Min(limit, kernel.End) && (kernel.Notices.EarliestFault is not { } fault || own.Top->Envelope.Precedes(fault.At));

    void Promise(LpChannelEnd line, long time)
    {
        bool isWanted = options.Policy switch
        {
            NullPolicy.Frequency => time - line.Clock >= options.Period,
            NullPolicy.OnDemand => line.Wanted > line.Clock,
            _ => true,
        };
        if (time <= line.Clock || !(isWanted || line.HasCarrier)) return;
        if (!line.HasCarrier) line.Nulls++;
        (line.Clock, line.HasCarrier) = (time, false);
        (int rank, int local) = kernel.Partition.Locate(line.To);
        Post(rank, Control(PromiseKind, line.Id, local, time));
    }

    void Request(int local, long needed)
    {
        foreach (LpChannelEnd input in lines.Inputs[local])
        {
            if (needed <= Math.Max(input.Clock, input.Wanted)) continue;
            input.Wanted = needed;
            Figures[Figure.NullRequests]++;
            (int rank, int sender) = kernel.Partition.Locate(input.From);
            Post(rank, Control(RequestKind, input.Id, sender, needed));
        }
    }

    static Envelope Control(ulong kind, uint line, int local, long time) => new() { Time = time, Order = kind, Sequence = line, Target = ~local };

    static void Raise(LpChannelEnd input, long time) => input.Clock = Math.Max(input.Clock, time);

    ref TMessage Post(int rank, Envelope envelope)
    {
        if (rank != kernel.Rank) return ref Channels.Append<Event<TMessage>>(rank).Address(envelope);
        localMail.Add(default);
        return ref CollectionsMarshal.AsSpan(localMail)[^1].Address(envelope);
    }

    void Wake(int local)
    {
        if (!isReady[local]) ready.Add(local);
        isReady[local] = true;
    }

    void SkipTo(long time)
    {
        foreach (LpChannelEnd input in lines.InputById.Values) Raise(input, TimeScale.Add(time, input.Lookahead));
        for (int local = 0; local < pending.Length; local++) Wake(local);
    }

    long NextTime()
    {
        long next = TimeScale.Never;
        foreach (EventHeap<TMessage> own in pending) next = Math.Min(next, IsDue(own, TimeScale.Never) ? own.TopTime : Math.Max(own.TopTime, kernel.End));
        return next;
    }

    // Between steps the events lie in the kernel's set, where checkpoints and the rest of the engine expect them.
    void TakeEventsFromKernel()
    {
        for (Event<TMessage>* first; kernel.Events.Count > 0; kernel.Events.Pop(first))
        {
            first = kernel.Events.Peek();
            pending[first->Envelope.Target].Push(*first);
        }

        for (int local = 0; local < pending.Length; local++) Wake(local);
        kernel.Intercept(this);
    }

    void GiveEventsToKernel()
    {
        kernel.Intercept(null);
        kernel.Current = latest;
        foreach (ref EventHeap<TMessage> own in pending.AsSpan())
        {
            foreach (ref readonly Event<TMessage> waiting in own.Unordered) kernel.Events.Push(waiting);
            own.Clear();
            own.Dispose();
        }
    }
}
