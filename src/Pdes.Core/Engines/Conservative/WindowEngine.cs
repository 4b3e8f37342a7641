namespace Pdes.Engines.Conservative;

/// <summary>
/// Ranks agree on the LBTS, the least time stamp that any could still send, and each runs its events before it.
/// The LBTS comes from the next real events, so idle time is skipped.
/// </summary>
sealed class WindowEngine(RankKernel kernel, IRules rules) : ConservativeEngine(kernel, rules)
{
    public static readonly Figure Windows = new("windows", IsLargestOfRanks: true);

    const int EventsPerPoll = 2048;

    long lbts;
    long windows;

    protected override void Advance(long goal, Slice slice)
    {
        Outlook all;
        do
        {
            while (Rules.Execute(lbts, goal, EventsPerPoll) == EventsPerPoll && slice.HasTimeLeft) Channels.Receive();

            // Messages in transit would escape the reduction, so they are delivered first.
            Channels.Drain();
            all = Meet(Rules.NextTime, Rules.EarliestOwnOutput(lbts), slice);
            lbts = Math.Max(lbts, all.Lbts);
            windows++;
        }
        while (!IsStepOver(all, goal));
    }

    protected override void Attach() => Channels.GathersUntilDrain = true;

    protected override void AddFigures(Figures figures)
    {
        figures[Windows] = windows;
        base.AddFigures(figures);
    }
}
