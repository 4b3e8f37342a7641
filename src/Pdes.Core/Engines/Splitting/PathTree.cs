namespace Pdes.Engines.Splitting;

/// <summary>
/// A main path with its retrials. A path that rises to a level gets one retrial, which dies when it falls from that
/// level; the main path never dies. So a path at level l stands among 2^l like it, on average, and counts for as
/// little. Retrials run depth first, so only one state a level is kept.
/// </summary>
/// <remarks>
/// In a steady state a retrial runs to its death, even past the main path's end. That makes up exactly for those that
/// would have been born before the measured time.
/// </remarks>
/// <param name="wholeRunEnd">Where every path ends, if the run is a whole one; otherwise null.</param>
/// <param name="goOn">Called often. False gives up the tree.</param>
sealed class PathTree(SamplePath path, long? wholeRunEnd, Func<bool> goOn)
{
    const long CostPerPoll = 200_000;

    readonly long retrialsEnd = wholeRunEnd ?? TimeScale.MaxTicks;
    Levels levels = Levels.None;
    Walker main = new() { Importance = double.NegativeInfinity };
    long nextPoll;
    long costLimit;

    /// <summary>Each tally's weighted sum, in units of the top level's weight.</summary>
    public Int128[] Sums { get; } = new Int128[path.Gains.Length];

    /// <summary>The id of the latest path.</summary>
    public long Walkers { get; set; }

    /// <summary>A pilot sets one.</summary>
    public Census? Census { get; set; }

    /// <summary>Whether the last run ended early, as it was given up or its copies took too long.</summary>
    public bool IsAbandoned { get; private set; }

    public void Use(Levels newLevels)
    {
        levels = newLevels;
        main.Level = levels.At(main.Importance);
    }

    /// <summary>Takes the main path to a time with no retrials, and records nothing.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void WarmUp(long until)
    {
        Begin(mostCost: long.MaxValue / 2);
        while (path.Time < until && MayGoOn())
        {
            main.Importance = path.Advance(until);
            foreach (int index in path.Gained) path.Gains[index] = 0;
            path.Gained.Clear();
            while (levels.Falls(main.Level, main.Importance)) main.Level--;
            while (levels.Rises(main.Level, main.Importance)) main.Level++;
        }
    }

    /// <summary>Takes the main path to a time, with all its retrials.</summary>
    /// <param name="mostCost">The guard against an explosion of copies.</param>
    public void Run(long until, long mostCost)
    {
        Begin(mostCost);
        Walkers++;
        main.Id = Walkers;
        main = Follow(main, birthLevel: 0, until);
    }

    void Begin(long mostCost)
    {
        IsAbandoned = false;
        costLimit = path.Cost + mostCost;
    }

    [MethodImpl(AggressiveOptimization)]
    Walker Follow(Walker walker, int birthLevel, long until)
    {
        while (MayGoOn())
        {
            while (levels.Rises(walker.Level, walker.Importance))
            {
                walker.Level++;
                RunRetrial(walker);
            }

            if (path.Time >= until)
            {
                if (wholeRunEnd is null) break;
                path.Close();
                Enter(ref walker);
                break;
            }

            walker.Importance = path.Advance(until);
            if (path.Gained.Count > 0) Enter(ref walker);
            Census?.Stage(walker);
            while (levels.Falls(walker.Level, walker.Importance)) walker.Level--;
            if (walker.Level < birthLevel) break;
            if (walker.Level == 0) walker.Episode = 0;
        }

        return walker;
    }

    [MethodImpl(AggressiveInlining)]
    void RunRetrial(Walker parent)
    {
        path.Save(parent.Level);
        path.Diverge();
        Walkers++;
        Follow(parent with { Id = Walkers }, birthLevel: parent.Level, retrialsEnd);
        path.Restore(parent.Level);
    }

    /// <summary>What a stage has recorded counts at the level with which it began.</summary>
    [MethodImpl(AggressiveOptimization)]
    void Enter(ref Walker walker)
    {
        foreach (int index in path.Gained)
        {
            Sums[index] += path.Gains[index] << (levels.Top - walker.Level);
            Census?.Gain(index, (double)path.Gains[index], ref walker);
            path.Gains[index] = 0;
        }

        path.Gained.Clear();
    }

    [MethodImpl(AggressiveInlining)]
    bool MayGoOn()
    {
        if (path.Cost < nextPoll) return !IsAbandoned;
        nextPoll = path.Cost + CostPerPoll;
        IsAbandoned |= path.Cost > costLimit || !goOn();
        return !IsAbandoned;
    }
}

/// <summary>Where one path of a tree stands.</summary>
struct Walker
{
    public long Id;
    public double Importance;
    public int Level;

    /// <summary>For a pilot: what the leading tally has gained since this path's ancestors left level 0.</summary>
    public double Episode;
}
