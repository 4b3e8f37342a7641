namespace Pdes.Engines.Conservative;

/// <summary>What ranks tell one another when they meet. After the reduction each value is the least of all.</summary>
/// <param name="Lbts">The earliest time stamp that pending events can cause to cross between ranks.</param>
readonly record struct Outlook(long NextEvent, long Lbts, long End, OnAllRanks HasTimeLeft);

/// <summary>
/// What the protocols that never undo an event share. Each step has a goal in model time, sized to a
/// fixed amount of work, so that a rank with no inputs cannot run far ahead and flood the others.
/// </summary>
abstract class ConservativeEngine(RankKernel kernel, IRules rules) : KernelEngine(kernel)
{
    const long EventsPerStep = 1 << 18;

    long doneBefore;
    long lead = 1;

    protected IRules Rules => rules;

    public sealed override Frontier Step(long until)
    {
        long executedBefore = Kernel.Executed;
        long goal = Math.Min(until, TimeScale.Add(doneBefore, lead));
        Advance(goal, NewSlice());

        long executed = Kernel.Executed - executedBefore;
        Standing all = Transport.Least(new Standing(rules.NextTime, Kernel.End, rules.Clock + 1, executed));
        Kernel.EndBy(all.End);
        bool ranOutOfTime = all.NextEvent < goal;
        lead = Math.Max(1, ranOutOfTime ? all.NextEvent - doneBefore : LeadAfter(all.Executed));
        doneBefore = all.NextEvent;
        rules.Settle(doneBefore);
        return new(doneBefore, all.Reached, Kernel.End);
    }

    /// <summary>
    /// Collective. Runs the events before <paramref name="goal"/>, or as many as the slice allows, and leaves
    /// no message in transit.
    /// </summary>
    protected abstract void Advance(long goal, Slice slice);

    /// <summary>Collective, with no message in transit.</summary>
    protected Outlook Meet(long nextEvent, long lbts, Slice slice)
    {
        Outlook all = Transport.Least(new Outlook(nextEvent, lbts, Kernel.End, slice.HasTimeLeft));
        Kernel.EndBy(all.End);
        return all;
    }

    protected static bool IsStepOver(Outlook all, long goal) =>
        all.NextEvent >= Math.Min(goal, all.End) || !all.HasTimeLeft;

    protected override void AddFigures(Figures figures) => rules.AddFigures(figures);

    long LeadAfter(long eventsOfBusiestRank) => eventsOfBusiestRank switch
    {
        < EventsPerStep / 16 => Math.Min(lead, TimeScale.MaxTicks / 8) * 8,
        < EventsPerStep / 2 => Math.Min(lead, TimeScale.MaxTicks / 2) * 2,
        > EventsPerStep * 2 => lead / 2,
        _ => lead,
    };

    readonly record struct Standing(long NextEvent, long End, Greatest Reached, Greatest Executed);
}
