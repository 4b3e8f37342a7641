using Pdes.Contract;
using Pdes.Engines.Conservative;
using Pdes.Kernel;

namespace Pdes.Engines.Lookback;

/// <summary>
/// Chen and Szymanski's rule. An LP with lookback takes any event at once, and only its answer waits until no earlier event can
/// come. In the hybrid, only the LPs that hear from other ranks do so; their guards say how far the ordinary LPs inside may run.
/// </summary>
sealed class LookbackRules : IRules
{
    readonly RankKernel kernel;
    readonly LookbackLimits limits;
    readonly OutputBounds guards;
    readonly bool isHybrid;

    public LookbackRules(RankKernel kernel, Figures figures, bool isHybrid)
    {
        bool[] boundary = Boundary.Receivers(kernel);
        bool[] absorbs = [.. boundary.Select((hearsFromOthers, local) => kernel.HasLookback(local) && (hearsFromOthers || !isHybrid))];
        (this.kernel, guards) = (kernel, new(kernel, boundary));
        kernel.Lookback = limits = new(absorbs, figures);
        figures[Figure.Stragglers] = figures[Figure.Preemptions] = 0;

        // An ordinary LP on the boundary can absorb nothing, so no guard may run ahead of its inputs.
        this.isHybrid = isHybrid && boundary.SequenceEqual(absorbs);
    }

    [MethodImpl(AggressiveOptimization)]
    public int Execute(long safe, long goal, int budget)
    {
        kernel.SafeBefore = limits.Input = safe;
        int done = 0;
        for (int more = 1; more > 0 && done < budget; done += more)
        {
            limits.Ordinary = isHybrid ? Math.Max(safe, guards.Least(Math.Min(safe, kernel.NextTime))) : safe;
            more = kernel.Execute(goal, budget - done);
        }

        return done;
    }

    public long EarliestOutput(int to, long safe) =>
        Math.Min(EarliestOwnOutput(safe), Math.Max(TimeScale.Add(safe, 1), guards.Least(Math.Min(safe, kernel.NextTime))));

    // A departure may send at its own time. Anything else takes at least a tick to cross to another rank.
    public long EarliestOwnOutput(long safe) => kernel.NextIsDeparture ? kernel.NextTime : TimeScale.Add(kernel.NextTime, 1);

    public void Settle(long time)
    {
        kernel.ReleaseBefore(time);
        kernel.Channels.Drain(kernel);
        if (isHybrid) limits.Figures[Figure.GuardEvents] = guards.Renewals;
    }
}
