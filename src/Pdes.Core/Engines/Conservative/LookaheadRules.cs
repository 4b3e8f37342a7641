using Pdes.Kernel;

namespace Pdes.Engines.Conservative;

/// <summary>The conservative rule: run only what is safe, and promise the clock plus the lookahead, which LPs may raise.</summary>
sealed class LookaheadRules : IRules
{
    readonly RankKernel kernel;
    readonly OutputBounds toAnyone;
    readonly OutputBounds?[] toRank;

    /// <param name="byReceiver">Gives each receiver the bound of just the LPs that send to it, as LA-EIT does.</param>
    public LookaheadRules(RankKernel kernel, bool byReceiver = false)
    {
        this.kernel = kernel;
        toAnyone = new(kernel, Boundary.Senders(kernel, rank => rank != kernel.Rank));
        toRank = new OutputBounds?[kernel.Channels.Transport.Size];
        if (!byReceiver) return;
        foreach (int receiver in kernel.Channels.Receivers) toRank[receiver] = new(kernel, Boundary.Senders(kernel, rank => rank == receiver));
    }

    public int Execute(long safe, long goal, int budget)
    {
        kernel.SafeBefore = safe;
        return kernel.Execute(Math.Min(safe, goal), budget);
    }

    public long EarliestOutput(int to, long safe)
    {
        long clock = Math.Min(kernel.NextTime, safe);
        return Math.Max(TimeScale.Add(clock, kernel.Channels.LookaheadTo(to)), (toRank[to] ?? toAnyone).Least(clock));
    }

    public long EarliestOwnOutput(long safe)
    {
        long next = kernel.NextTime;
        return Math.Max(TimeScale.Add(next, kernel.Channels.OutputLookahead), toAnyone.Least(Math.Min(next, safe)));
    }

    public void Settle(long time)
    {
    }
}
