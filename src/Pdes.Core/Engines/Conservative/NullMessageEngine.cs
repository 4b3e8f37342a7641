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

    static int Env(string n, int d) => int.TryParse(Environment.GetEnvironmentVariable(n), out int v) ? v : d;

    readonly int mostEvents = Env("MOST", 1024) * Math.Max(1, kernel.Channels.Receivers.Length);
    readonly int fewestEvents = Env("FEW", 32);
    readonly int pct = Env("PCT", 50);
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

    /// <summary>Returns true if the reason for meeting is that only null messages were moving.</summary>
    bool RunUntilMeeting(long goal, Slice slice, bool othersKnowOfFinish)
    {
        var backoff = new Backoff(Transport);
        int idlePromises = 0;
        while (idlePromises <= patience)
        {
            bool received = Channels.Receive();
            int events = Rules.Execute(Channels.SafeTime, Math.Min(goal, promiseIsDueAt), mostEvents);
            if (events < fewestEvents) events += Rules.Execute(Channels.SafeTime, goal, fewestEvents - events);
            bool worked = events > 0;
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
        promiseIsDueAt = least >= goal ? goal : clock + (least - clock) * pct / 100;

        return wasNews;
    }

    bool HasFinished(long goal) => Math.Min(Rules.NextTime, Channels.SafeTime) >= Math.Min(goal, Kernel.End);

    void AdjustPatience(bool meetingHelped) =>
        patience = Math.Clamp(meetingHelped ? patience / 2 : patience * 2, 1, MaxPatience);
}
