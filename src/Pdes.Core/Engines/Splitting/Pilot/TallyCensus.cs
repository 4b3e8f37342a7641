namespace Pdes.Engines.Splitting;

/// <summary>Where, and how evenly, one tally has gained in a round of a pilot. All amounts are weighted.</summary>
sealed class TallyCensus
{
    readonly double[] byLevel = new double[Levels.Most + 1];
    long lastWalker = -1;
    double inStretch;
    double stretchSquares;

    public double Total { get; private set; }

    /// <summary>The paths that have added to it. One that comes back to do so may count again.</summary>
    public long Walkers { get; private set; }

    /// <summary>As many equal stretches would give the total the same relative error.</summary>
    public double EffectiveStretches => Total > 0 ? Total * Total / stretchSquares : 0;

    [MethodImpl(AggressiveInlining)]
    public void Add(double amount, in Walker walker)
    {
        double weighted = amount * Census.WeightAt(walker.Level);
        byLevel[walker.Level] += weighted;
        inStretch += weighted;
        if (walker.Id != lastWalker) Walkers++;
        lastWalker = walker.Id;
    }

    public void EndStretch()
    {
        Total += inStretch;
        stretchSquares += inStretch * inStretch;
        inStretch = 0;
    }

    /// <summary>The least level up to which this share of the total was gained.</summary>
    public int LevelHolding(double share)
    {
        double sum = 0;
        for (int level = 0; level < Levels.Most; level++)
        {
            sum += byLevel[level];
            if (sum >= share * Total) return level;
        }

        return Levels.Most;
    }
}
