namespace Pdes.Engines.Conservative;

/// <summary>
/// Chandy-Misra-Bryant between ranks: run what the input clocks allow, then promise the neighbours how far
/// this rank has come. Promises ride on parcels of events, and are null messages only where there are no events.
/// </summary>
/// <remarks>
/// Null messages cross idle time one lookahead at a time. A rank that sees only those calls a meeting, where all
/// clocks jump to the next real event.
/// </remarks>
sealed class NullMessageEngine(RankKernel kernel, IRules rules) : ConservativeEngine(kernel, rules)
{
    public static readonly Figure Meetings = new("meetings", IsLargestOfRanks: true);

    const int MaxPatience = 1 << 12;

    // A promise that came only once this rank had used up all its own would have the ranks take turns. So one is due
    // when the rank has come this far towards the last.
    const double ShareOfPromise = 0.7;

    // For each receiver, the events that make a promise worth its message, and those after which one is due anyway.
    const int FewestEventsWithinHost = 32, FewestEventsBetweenHosts = 384, MostEvents = 1024;

    readonly int fewestEvents = FewestEventsFor(kernel.Channels);
    readonly int mostEvents = MostEvents * Math.Max(1, kernel.Channels.Receivers.Length);
    long promiseIsDueAt;

    // How many promises may follow one another, with no event between, before this rank calls a meeting.
    int patience = 8;
    long meetings;

    protected override void Advance(long goal, Slice slice)
    {
        bool othersKnowOfFinish = false;
        while (true)
        {
            bool crawled = RunUntilMeeting(goal, slice, othersKnowOfFinish);
            Channels.CallDrain();
            Outlook all = Meet(Rules.NextTime, Rules.EarliestOwnOutput(Channels.SafeTime), slice);
            meetings++;

            if (crawled) AdjustPatience(meetingHelped: all.NextEvent > Channels.SafeTime);
            Channels.SkipTo(all.Lbts);
            if (IsStepOver(all, goal)) return;
            othersKnowOfFinish = HasFinished(goal);
        }
    }

    protected override void AddFigures(Figures figures)
    {
        figures[Meetings] = meetings;
        base.AddFigures(figures);
    }

    static int FewestEventsFor(Channels channels)
    {
        ITransport transport = channels.Transport;
        int events = 0;
        foreach (int rank in channels.Receivers)
        {
            // A rank that is waited for on a crowded host may first need this one's core.
            bool isNear = transport.Hosts.AreNeighbours(rank, transport.Rank) && !transport.IsCrowded;
            events += isNear ? FewestEventsWithinHost : FewestEventsBetweenHosts;
        }

        return Math.Max(events, FewestEventsWithinHost);
    }

    /// <summary>Returns true if the reason for meeting is that only null messages were moving.</summary>
    bool RunUntilMeeting(long goal, Slice slice, bool othersKnowOfFinish)
    {
        var backoff = new Backoff(Transport);
        int idlePromises = 0;
        while (idlePromises <= patience)
        {
            bool received = Channels.Receive();
            bool worked = RunUntilPromiseIsDue(goal) > 0;
            bool promised = PromiseNeighbours(goal);
            bool hasNews = !othersKnowOfFinish && HasFinished(goal);
            if (hasNews || Channels.DrainRequested || !slice.HasTimeLeft) return false;

            if (worked) idlePromises = 0;
            else if (promised) idlePromises++;
            if (worked || promised || received) backoff.Reset();
            else backoff.Wait();
        }

        return true;
    }

    int RunUntilPromiseIsDue(long goal)
    {
        int events = Rules.Execute(Channels.SafeTime, Math.Min(goal, promiseIsDueAt), mostEvents);
        if (events < fewestEvents) events += Rules.Execute(Channels.SafeTime, goal, fewestEvents - events);
        return events;
    }

    /// <summary>Returns whether that was news to any.</summary>
    bool PromiseNeighbours(long goal)
    {
        bool wasNews = false;
        long least = TimeScale.Never;
        foreach (int rank in Channels.Receivers)
        {
            long promise = Math.Min(Rules.EarliestOutput(rank, Channels.SafeTime), goal);
            wasNews |= Channels.Promise(rank, promise);
            least = Math.Min(least, promise);
        }

        long clock = Math.Min(Rules.NextTime, Channels.SafeTime);
        promiseIsDueAt = least >= goal ? goal : clock + (long)(ShareOfPromise * (least - clock));

        return wasNews;
    }

    bool HasFinished(long goal) => Math.Min(Rules.NextTime, Channels.SafeTime) >= Math.Min(goal, Kernel.End);

    void AdjustPatience(bool meetingHelped) =>
        patience = Math.Clamp(meetingHelped ? patience / 2 : patience * 2, 1, MaxPatience);
}
