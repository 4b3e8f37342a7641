using Pdes.Engines.Conservative;

namespace Pdes.Engines.LpChannels;

/// <summary>
/// Chandy-Misra-Bryant as Rizvi lays it out: every LP has its own events, and an output queue and an input clock for
/// each neighbour, on its rank or not. It is far slower than channels between ranks, and is for studying what null
/// messages cost. The LPs of a rank take turns in rounds, as if each had a processor.
/// </summary>
sealed unsafe class LpChannelEngine<TMessage> : ConservativeEngine where TMessage : unmanaged
{
    const int EventsPerTurn = 1024, IdlePollsBeforeMeeting = 50;

    readonly RankKernel<TMessage> kernel;
    readonly LpChannelProtocol protocol;
    readonly LpChannelGraph graph;
    readonly LpChannelRouter<TMessage> router;
    Envelope latest = new() { Time = -1 };
    long meetings, requests;

    public LpChannelEngine(RankKernel<TMessage> kernel, LpChannelProtocol protocol)
        : base(kernel, new LookaheadRules(kernel))
    {
        this.kernel = kernel;
        this.protocol = protocol;
        graph = new(kernel);
        router = new(kernel, graph);
    }

    protected override void Advance(long goal, Slice slice)
    {
        // Between steps the events lie in the kernel's set, where checkpoints expect them.
        Router<TMessage> usual = kernel.Router;
        router.TakeEventsFromKernel();
        kernel.Router = router;

        Outlook all;
        do
        {
            long executedBefore = kernel.Executed;
            RunUntilIdle(goal, slice);
            Channels.CallDrain();
            all = Meet(NextTime(), lbts: 0, slice);
            meetings++;

            // Promises that are held back can deadlock, and a tiny lookahead can crawl. The next real event ends both.
            bool crawled = !all.HasTimeLeft && kernel.Executed == executedBefore;
            if (crawled || protocol.Policy == NullPolicy.Frequency) SkipTo(all.NextEvent);
        }
        while (!IsStepOver(all, goal));

        kernel.Router = usual;
        kernel.Current = latest;
        router.GiveEventsToKernel();
    }

    protected override void AddFigures(Figures figures)
    {
        figures[Figure.NullMessages] += graph.OutputById.Values.Sum(output => output.Nulls);
        figures[NullMessageEngine.Meetings] = meetings;
        if (protocol.Policy == NullPolicy.OnDemand) figures[LpChannelTraffic.NullRequests] = requests;
    }

    protected override Findings GatherFindings(long time, Figures own) =>
        LpChannelTraffic.Gather(graph, protocol, kernel.ProcessCount, time, Transport);

    void RunUntilIdle(long goal, Slice slice)
    {
        var backoff = new Backoff(Transport);
        for (int idlePolls = 0; !Channels.DrainRequested && slice.HasTimeLeft; idlePolls++)
        {
            Channels.Receive();
            if (!router.Ready.IsEmpty) idlePolls = 0;
            else if (Transport.Size == 1 || idlePolls > IdlePollsBeforeMeeting) return;
            else backoff.Wait();

            foreach (int local in router.Ready) TakeTurn(local, goal);
            router.EndRound();
        }
    }

    /// <summary>One LP runs what its input clocks allow, and tells its neighbours.</summary>
    void TakeTurn(int local, long goal)
    {
        long safe = kernel.End;
        foreach (LpChannelEnd input in graph.Inputs[local]) safe = Math.Min(safe, input.Clock);
        RunEvents(local, Math.Min(safe, goal));

        long next = router.PendingOf(local).TopTime;
        long needed = next < goal ? next + 1 : 0;
        foreach (LpChannelEnd output in graph.Outputs[local])
        {
            Promise(output, Math.Min(next, safe) + output.Lookahead);
            needed = Math.Max(needed, Math.Min(output.Wanted - output.Lookahead, next));
        }

        if (protocol.Policy == NullPolicy.OnDemand) Request(local, needed);
    }

    void RunEvents(int local, long limit)
    {
        ref EventHeap<TMessage> own = ref router.PendingOf(local);
        for (int budget = EventsPerTurn; budget > 0; budget--)
        {
            if (!IsDue(own, limit)) return;
            kernel.Events.Push(*own.Top);
            own.Pop();
            kernel.Execute(TimeScale.Never, 1);
            if (kernel.Current.Time > latest.Time) latest = kernel.Current;
        }

        router.WakeNextRound(local);
    }

    bool IsDue(in EventHeap<TMessage> own, long limit) =>
        own.TopTime < Math.Min(limit, kernel.End)
        && (Notices.EarliestFault is not { } fault || own.Top->Envelope.Precedes(fault.At));

    void Promise(LpChannelEnd output, long time)
    {
        bool isWanted = protocol.Policy switch
        {
            NullPolicy.Frequency => time - output.Clock >= protocol.Period,
            NullPolicy.OnDemand => output.Wanted > output.Clock,
            _ => true,
        };
        if (time <= output.Clock || !(isWanted || output.HasCarrier)) return;
        if (!output.HasCarrier) output.Nulls++;
        output.Clock = time;
        output.HasCarrier = false;
        router.Promise(output);
    }

    void Request(int local, long needed)
    {
        foreach (LpChannelEnd input in graph.Inputs[local])
        {
            if (needed <= Math.Max(input.Clock, input.Wanted)) continue;
            input.Wanted = needed;
            requests++;
            router.Request(input);
        }
    }

    void SkipTo(long time)
    {
        foreach (LpChannelEnd input in graph.InputById.Values) input.RaiseClock(TimeScale.Add(time, input.Lookahead));
        router.WakeAll();
    }

    /// <summary>An event that follows a fault counts as past the end.</summary>
    long NextTime()
    {
        long next = TimeScale.Never;
        for (int local = 0; local < kernel.LocalCount; local++)
        {
            ref EventHeap<TMessage> own = ref router.PendingOf(local);
            next = Math.Min(next, IsDue(own, TimeScale.Never) ? own.TopTime : Math.Max(own.TopTime, kernel.End));
        }

        return next;
    }
}
