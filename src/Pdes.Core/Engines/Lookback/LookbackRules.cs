using Pdes.Engines.Conservative;

namespace Pdes.Engines.Lookback;

/// <summary>
/// An LP with lookback takes any event at once and holds it, until no earlier one can come. The rank runs on until an
/// answer to a held event is due. In the hybrid, only the LPs that hear from other ranks do so; their guards say how
/// far the ordinary LPs inside may run.
/// </summary>
sealed class LookbackRules : IRules, IEventLoopFactory
{
    public static readonly Figure Preemptions = new("preemptions");
    public static readonly Figure GuardEvents = new("guard_events");

    readonly RankKernel kernel;
    readonly Holders holders;
    readonly OutputBounds guards;
    readonly bool isHybrid, guardsLetOthersRun;
    readonly Action release;
    long releaseBefore;

    public LookbackRules(RankKernel kernel, bool isHybrid)
    {
        this.kernel = kernel;
        this.isHybrid = isHybrid;
        bool[] hearsFromOthers = Boundary.Receivers(kernel);
        bool[] absorbs = kernel.LocalsWith(typeof(ILookbackProcess<>));
        if (isHybrid)
            for (int local = 0; local < absorbs.Length; local++) absorbs[local] &= hearsFromOthers[local];

        holders = new(absorbs, kernel.Memory);
        guards = new(kernel, hearsFromOthers, EarliestOutputOf);
        release = () => holders.ReleaseBefore(Math.Min(releaseBefore, kernel.End));

        // An ordinary LP on the boundary can absorb nothing, so no guard may run ahead of its inputs.
        guardsLetOthersRun = isHybrid && hearsFromOthers.SequenceEqual(absorbs);
        kernel.UseLoops(this);
        HotCode.Compile([this, guards, holders]);
    }

    public long Clock => Math.Max(kernel.Current.Time, holders.Clock);

    public long NextTime => Math.Min(kernel.NextTime, holders.EarliestDue);

    [MethodImpl(AggressiveOptimization)]
    public int Execute(long safe, long goal, int budget)
    {
        kernel.SafeBefore = safe;
        holders.InputBound = safe;
        int done = 0;
        while (done < budget)
        {
            ReleaseBefore(safe);
            int more = kernel.Execute(Math.Min(goal, LimitFor(safe)), budget - done);
            if (more == 0) break;
            holders.Clock = Clock;
            done += more;
        }

        return done;
    }

    public long EarliestOutput(int to, long safe)
    {
        long inAnswerToInputs = Math.Max(TimeScale.Add(safe, 1), LeastGuard(safe));
        return Math.Min(EarliestOwnOutput(safe), inAnswerToInputs);
    }

    // What a pending event causes takes at least a tick to cross to another rank.
    public long EarliestOwnOutput(long safe) => Math.Min(holders.EarliestDue, TimeScale.Add(kernel.NextTime, 1));

    public void Settle(long time)
    {
        ReleaseBefore(time);
        kernel.Channels.Drain();

        // A released event may have failed on one rank alone.
        kernel.EndBy(kernel.Channels.Transport.Least(kernel.End));
    }

    public void AddFigures(Figures figures)
    {
        figures[Figure.Stragglers] = holders.Stragglers;
        figures[Preemptions] = holders.Preemptions;
        if (guardsLetOthersRun) figures[GuardEvents] = guards.Renewals;
    }

    EventLoop IEventLoopFactory.LoopFor<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group)
    {
        if (!typeof(TProcess).IsAssignableTo(typeof(ILookbackProcess<TMessage>)))
            return isHybrid ? group.PlainLoop() : new OrdinaryLoop(group.PlainLoop(), kernel);
        Type[] types = [typeof(TMessage), typeof(TProcess)];
        return Narrowing.Construct<Releaser>(typeof(Releaser<,>), types, group.Kernel, holders).LoopFor(group);
    }

    /// <summary>Releases the held events that nothing can precede, given a bound on the inputs.</summary>
    [MethodImpl(AggressiveOptimization)]
    void ReleaseBefore(long safe)
    {
        while (true)
        {
            releaseBefore = Math.Min(Math.Min(safe, kernel.End), NextTime);
            if (holders.EarliestEvent >= releaseBefore) return;
            kernel.CallOutOfTurn(release);
        }
    }

    [MethodImpl(AggressiveInlining)]
    long LimitFor(long safe)
    {
        if (!isHybrid) return holders.EarliestDue;
        return Math.Min(holders.EarliestDue, guardsLetOthersRun ? Math.Max(safe, LeastGuard(safe)) : safe);
    }

    [MethodImpl(AggressiveInlining)]
    long LeastGuard(long safe) => guards.Least(Math.Min(safe, NextTime));

    /// <summary>An LP may still answer what it holds, however late its next input is.</summary>
    [MethodImpl(AggressiveOptimization)]
    long EarliestOutputOf(int local, long from) =>
        kernel.EarliestOutput(local, Math.Min(from, holders.HeldSince(local)));
}
