using Pdes.Contract;
using Pdes.Engines.Conservative;
using Pdes.Kernel;
using Pdes.Native;

namespace Pdes.Engines.Lookback;

/// <summary>
/// An LP with lookback takes any event at once, and only its answer waits until no earlier event can come. In the
/// hybrid, only the LPs that hear from other ranks do so; their guards say how far the ordinary LPs inside may run.
/// </summary>
sealed class LookbackRules : IRules, IEventLoopFactory
{
    public static readonly Figure Preemptions = new("preemptions");
    public static readonly Figure GuardEvents = new("guard_events");

    readonly RankKernel kernel;
    readonly LookbackState state;
    readonly OutputBounds guards;
    readonly bool guardsLetOthersRun;

    public LookbackRules(RankKernel kernel, bool isHybrid)
    {
        this.kernel = kernel;
        bool[] hearsFromOthers = Boundary.Receivers(kernel);
        bool[] absorbs = kernel.LocalsWith(typeof(ILookbackProcess<>));
        if (isHybrid)
            for (int local = 0; local < absorbs.Length; local++) absorbs[local] &= hearsFromOthers[local];

        state = new(absorbs);
        guards = new(kernel, hearsFromOthers, EarliestOutputOf);

        // An ordinary LP on the boundary can absorb nothing, so no guard may run ahead of its inputs.
        guardsLetOthersRun = isHybrid && hearsFromOthers.SequenceEqual(absorbs);
        kernel.UseLoops(this);
        HotCode.Compile([this, guards]);
    }

    public long Clock => Math.Max(kernel.Current.Time, state.Clock);

    [MethodImpl(AggressiveOptimization)]
    public int Execute(long safe, long goal, int budget)
    {
        kernel.SafeBefore = safe;
        state.InputBound = safe;
        int done = 0;
        while (done < budget)
        {
            state.OrdinaryBound = guardsLetOthersRun ? Math.Max(safe, LeastGuard(safe)) : safe;
            int more = kernel.Execute(goal, budget - done);
            if (more == 0) break;
            done += more;
        }

        return done;
    }

    public long EarliestOutput(int to, long safe)
    {
        long inAnswerToInputs = Math.Max(TimeScale.Add(safe, 1), LeastGuard(safe));
        return Math.Min(EarliestOwnOutput(safe), inAnswerToInputs);
    }

    // An answer may be sent at its reminder's own time. Anything else takes at least a tick to cross to another rank.
    public long EarliestOwnOutput(long safe) =>
        kernel.NextIsReminder ? kernel.NextTime : TimeScale.Add(kernel.NextTime, 1);

    public void Settle(long time)
    {
        kernel.ForEachLoop(loop => (loop as AbsorbingLoop)?.ReleaseBefore(Math.Min(time, kernel.End)));
        kernel.Channels.Drain();
    }

    public void AddFigures(Figures figures)
    {
        figures[Figure.Stragglers] = state.Stragglers;
        figures[Preemptions] = state.Preemptions;
        if (guardsLetOthersRun) figures[GuardEvents] = guards.Renewals;
    }

    EventLoop IEventLoopFactory.LoopFor<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group)
    {
        if (!typeof(TProcess).IsAssignableTo(typeof(ILookbackProcess<TMessage>)))
            return new OrdinaryLoop(group.PlainLoop(), kernel, state);
        Type[] types = [typeof(TMessage), typeof(TProcess)];
        return Narrowing.Construct<EventLoop>(typeof(AbsorbingLoop<,>), types, group, state);
    }

    [MethodImpl(AggressiveInlining)]
    long LeastGuard(long safe) => guards.Least(Math.Min(safe, kernel.NextTime));

    /// <summary>An LP may still answer what it holds, however late its next input is.</summary>
    [MethodImpl(AggressiveOptimization)]
    long EarliestOutputOf(int local, long from)
    {
        ref Release held = ref state.Scheduled[local];
        return kernel.EarliestOutput(local, held.Due > 0 ? Math.Min(from, held.Event.Time) : from);
    }
}
