namespace Pdes.Engines.Splitting;

/// <summary>
/// The paths of a pilot, a stretch at a time. In a steady state the stretches follow one another on one main path;
/// otherwise each is a whole run. Its seeds are not those of the run, so the answer owes nothing to its luck.
/// </summary>
sealed class PilotPath : IDisposable
{
    readonly Aim aim;
    readonly long? wholeRunEnd;
    readonly long seed;
    readonly Func<bool> goOn;
    SamplePath path;
    PathTree tree;
    ulong starts;
    long costOfEarlier, eventsOfEarlier;
    double ticksOfEarlier;

    public PilotPath(Aim aim, RunSettings settings, Func<bool> goOn)
    {
        this.aim = aim;
        this.goOn = goOn;
        wholeRunEnd = settings.IsRepeated ? settings.End : null;
        seed = settings.Seed;
        (path, tree) = Start();
    }

    public long Cost => costOfEarlier + path.Cost;

    /// <summary>Of the main paths so far.</summary>
    public double Ticks => ticksOfEarlier + path.Time;

    public double PlainCost => (eventsOfEarlier + path.Events) * path.PlainCostOfEvent;

    /// <summary>Returns false if the stretch was cut short: it cost too much, was stopped, or time ran out.</summary>
    public bool TryRun(long ticks, Levels levels, Census census, long mostCost)
    {
        if (wholeRunEnd is not null) Restart();
        if (path.Time > TimeScale.MaxTicks - ticks) return false;
        tree.Use(levels);
        tree.Census = census;
        tree.Run(wholeRunEnd ?? path.Time + ticks, mostCost);
        census.EndStretch();
        return !tree.IsAbandoned;
    }

    public void Dispose() => path.Dispose();

    void Restart()
    {
        costOfEarlier += path.Cost;
        eventsOfEarlier += path.Events;
        ticksOfEarlier += path.Time;
        long walkers = tree.Walkers;
        path.Dispose();
        (path, tree) = Start();
        tree.Walkers = walkers;
    }

    (SamplePath, PathTree) Start()
    {
        starts++;
        SamplePath fresh = aim.NewPath((long)SplitMix.Combine((ulong)~seed, ~starts), aim.Tallies);
        return (fresh, new(fresh, wholeRunEnd, goOn));
    }
}
