namespace Pdes.Engines.Splitting;

/// <summary>
/// Finds an aim's levels, so that the user need not. It measures the model's memory, then climbs in rounds, each of
/// which splits at the levels so far and sees a few more, until the tallies lie well within them. It depends on the
/// scenario alone, so every rank finds the same, and so does a resumed run.
/// </summary>
/// <param name="goOn">Called often. False gives up the pilot, whose findings are then of no use.</param>
sealed class Pilot(Aim aim, RunSettings settings, PilotBudget budget, Func<bool> goOn) : IDisposable
{
    const int StretchesForMemory = 64, MemoriesInWarmup = 8;
    const double ForgottenCorrelation = 0.2;

    // What a round must see of its highest mark, and of a tally, to go by it.
    const int WantedWalkers = 500, WantedStretches = 10, FewestWalkersOfTally = 30;

    // The top level is the one up to which the rarest tally gains this share.
    const double ShareBelowTop = 0.6;

    const int MostEffort = 16, LeastLevelOfRare = 2;
    const double WantedSightings = 12, LeastGain = 2;

    readonly PilotPath path = new(aim, settings, goOn);
    readonly Rarity rarity = new();

    // For each tally, the top level that it calls for; null until it has been seen often enough.
    readonly int?[] depths = new int?[aim.Tallies.Length];
    long stretch;

    /// <exception cref="PathFailedException">The model has thrown.</exception>
    public Calibration Run()
    {
        bool hasSettled = settings.IsRepeated ? TryOneRun() : TryFindMemory();
        long warmup = (long)Math.Min((double)MemoriesInWarmup * stretch, TimeScale.MaxTicks / 8);
        var plain = new Calibration(aim, Verdict.Unsettled)
        {
            Warmup = settings.IsRepeated ? 0 : warmup,
            PlainCostPerTick = path.PlainCost / Math.Max(1, path.Ticks),
        };
        if (!hasSettled) return plain;

        Levels reached = Climb(plain.PlainCostPerTick);
        if (depths.Max() is not { } deepest) return plain with { Verdict = Verdict.NeverSeen, Levels = reached };
        if (deepest < LeastLevelOfRare)
            return plain with { Verdict = IsComplete ? Verdict.NotRare : Verdict.NeverSeen, Levels = reached };
        return Measure(plain, reached.UpTo(Math.Min(deepest, reached.Top)), Array.IndexOf(depths, deepest));
    }

    public void Dispose() => path.Dispose();

    bool IsComplete => Array.TrueForAll(depths, depth => depth is not null);

    bool TryOneRun()
    {
        stretch = settings.End;
        return path.TryRun(stretch, Levels.None, NewCensus(), budget.Most);
    }

    /// <summary>Doubles the stretch until the importance in one tells little of that in the next.</summary>
    bool TryFindMemory()
    {
        stretch = (long)Math.Clamp(settings.LongestMean, 1, TimeScale.MaxTicks);
        for (; ; stretch *= 2)
        {
            double[] sums = new double[StretchesForMemory];
            double[] stages = new double[StretchesForMemory];
            for (int index = 0; index < StretchesForMemory; index++)
            {
                var census = new Census([double.PositiveInfinity], depths.Length);
                if (!path.TryRun(stretch, Levels.None, census, budget.Most / 2 - path.Cost)) return false;
                sums[index] = census.ImportanceSum;
                stages[index] = census.StagesPast(0);
            }

            // A model without durations starts from one tick, in which mostly nothing happens.
            bool isBusy = stages.Sum() >= 16 * StretchesForMemory;
            if (isBusy && !(Residuals.OfRatio(sums, stages).Correlation > ForgottenCorrelation)) return true;
        }
    }

    Levels Climb(double plainCostPerTick)
    {
        long costBefore = path.Cost;
        Levels levels = Levels.None;
        int effort = 1;
        while (effort <= MostEffort && Left() > 0 && goOn())
        {
            Census census = NewCensus();
            int wantedWalkers = effort * WantedWalkers;
            RunRound(levels, census, Left(), () =>
                census.WalkersAtTop >= wantedWalkers && census.StretchesAtTop >= WantedStretches);

            foreach ((int index, TallyCensus tally) in census.Tallies.Index())
                if (tally.Walkers >= FewestWalkersOfTally) depths[index] = tally.LevelHolding(ShareBelowTop);
            bool wasAtLimit = levels.Top == Levels.Most;
            bool holdsAll = IsComplete && depths.Max() < levels.Top;
            bool hasClimbed = rarity.Learn(census, levels);
            levels = rarity.ToLevels();
            if (holdsAll || wasAtLimit) break;
            if (!hasClimbed) effort *= IsComplete ? MostEffort + 1 : 4;
        }

        return levels;

        long Left() => costBefore + budget.After(levels.Top, plainCostPerTick) - path.Cost;
    }

    /// <summary>A last round, with the levels that the run will have.</summary>
    Calibration Measure(Calibration plain, Levels levels, int rarest)
    {
        var census = new Census([double.PositiveInfinity], depths.Length) { Leading = rarest };
        TallyCensus tally = census.Tallies[rarest];
        long costBefore = path.Cost;
        long mostCost = budget.After(levels.Top, plain.PlainCostPerTick) / 4;
        RunRound(levels, census, mostCost, () => tally.EffectiveStretches >= WantedSightings);
        if (tally.Total == 0) return plain with { Verdict = Verdict.GainsLittle, Levels = levels };

        double ticks = (double)census.Stretches * stretch;
        double cost = path.Cost - costBefore;
        IEnumerable<int> others = Enumerable.Range(0, depths.Length)
            .Where(index => index != rarest && !(depths[index] < LeastLevelOfRare));
        Calibration split = plain with
        {
            Levels = levels,
            Tallies = [.. others.Prepend(rarest).Select(index => aim.Tallies[index])],
            CostPerTick = cost / ticks,
            TicksPerSighting = ticks / tally.EffectiveStretches,
            EpisodeSize = census.EpisodeSquares / tally.Total,
        };
        double gain = split.GainAt(tally.Total / ticks, cost / tally.EffectiveStretches);
        return split with { Verdict = gain >= LeastGain ? Verdict.Split : Verdict.GainsLittle };
    }

    void RunRound(Levels levels, Census census, long mostCost, Func<bool> hasSeenEnough)
    {
        long costLimit = path.Cost + mostCost;
        while (!hasSeenEnough() && path.Cost < costLimit)
            if (!path.TryRun(stretch, levels, census, costLimit - path.Cost)) return;
    }

    Census NewCensus() => new(rarity.Marks, depths.Length);
}
