namespace Pdes.Engines.Conservative;

/// <summary>Run only what is safe, and promise the clock plus the lookahead, which LPs may raise.</summary>
sealed class LookaheadRules : IRules
{
    readonly RankKernel kernel;
    readonly OutputBounds toAnyone;
    readonly OutputBounds?[] toRank;

    /// <param name="byReceiver">Gives each receiver the bound of just the LPs that send to it, as LA-EIT does.</param>
    public LookaheadRules(RankKernel kernel, bool byReceiver = false)
    {
        this.kernel = kernel;
        toAnyone = BoundsOfSenders(rank => rank != kernel.Rank);
        toRank = new OutputBounds?[kernel.Channels.Transport.Size];
        if (!byReceiver) return;
        foreach (int receiver in kernel.Channels.Receivers)
            toRank[receiver] = BoundsOfSenders(rank => rank == receiver);
    }

    public long Clock => kernel.Current.Time;

    public long NextTime => kernel.NextTime;

    public int Execute(long safe, long goal, int budget)
    {
        kernel.SafeBefore = safe;
        return kernel.Execute(Math.Min(safe, goal), budget);
    }

    public long EarliestOutput(int to, long safe)
    {
        long clock = Math.Min(kernel.NextTime, safe);
        long byLinks = TimeScale.Add(clock, kernel.Channels.LookaheadTo(to));
        return Math.Max(byLinks, (toRank[to] ?? toAnyone).Least(clock));
    }

    public long EarliestOwnOutput(long safe)
    {
        long next = kernel.NextTime;
        long byLinks = TimeScale.Add(next, kernel.Channels.OutputLookahead);
        return Math.Max(byLinks, toAnyone.Least(Math.Min(next, safe)));
    }

    OutputBounds BoundsOfSenders(Predicate<int> isReceiver) =>
        new(kernel, Boundary.Senders(kernel, isReceiver), kernel.EarliestOutput);
}
