namespace Pdes.Hosting.Studies.Optimize;

/// <summary>A design, and what its runs say of the goals when they are taken together.</summary>
sealed class Candidate(Design design, Goals goals)
{
    // A design is given up only on stronger grounds than it is taken, as nothing checks that again.
    const double ReachesToDismiss = 1.5;

    // A figure without an interval gets one from the spread of so many runs. With many, the spread alone will do.
    const int FewestForSpread = 4, FewestForSpreadAlone = 16;

    readonly List<GoalReading[]> runs = [];
    readonly HashSet<string> digests = [];

    public Design Design => design;

    /// <summary>Those that were made, whether or not they added anything.</summary>
    public int Runs { get; private set; }

    /// <summary>Why the scenario does not take it, or why the model gave a run up.</summary>
    public string? Refusal { get; private set; }

    /// <summary>Whether it failed on fresh random numbers.</summary>
    public bool IsRejected { get; set; }

    public GoalReading[] Readings { get; private set; } = [];

    public Verdict Verdict { get; private set; } = Verdict.Unclear;

    public bool Holds => Verdict <= Verdict.Doubtful && !IsRejected;

    /// <summary>Whether more runs could change its verdict.</summary>
    public bool IsOpen => Verdict == Verdict.Unclear && !IsRejected && !IsFixed;

    public bool LacksSpread => Refusal is null && !IsFixed && runs.Count < FewestForSpread && runs.Any(HasBareFigure);

    /// <summary>By how much the estimates themselves miss the goals.</summary>
    public double Shortfall => Refusal is null
        ? Readings.Sum(one => one.Metric.Estimate.Value is { } value ? Math.Max(0, one.Goal.Excess(value)) : 1)
        : double.PositiveInfinity;

    /// <summary>Another seed gave the very same run, as in a replay, so more runs would add nothing.</summary>
    bool IsFixed => Runs > runs.Count;

    public void Refuse(string reason) => (Refusal, Verdict) = (reason, Verdict.Missed);

    public void Add(Result result)
    {
        Runs++;
        GoalReading[] readings = goals.Read(result);
        if (digests.Add($"{result.Digest} {string.Join(' ', readings.Select(one => one.Metric.Estimate.Value))}"))
            runs.Add(readings);
        if (Refusal is not null) return;
        Readings = [.. runs.SelectMany(run => run).GroupBy(one => (one.Goal, one.Period)).Select(Pooled)];
        Verdict = LacksSpread ? Verdict.Unclear : Readings.Max(VerdictOf);
    }

    /// <summary>Whether so many runs in all could well show that it meets the goals.</summary>
    public bool HasHope(int mostRuns)
    {
        const double Luck = 0.9;
        if (!IsOpen || Runs >= mostRuns) return false;
        double finalReach = Math.Sqrt((double)Runs / mostRuns);
        return Array.TrueForAll(Readings, one =>
        {
            Estimate estimate = one.Metric.Estimate;
            if (one.Verdict <= Verdict.Doubtful) return true;
            double? reach = one.Goal.CautiousEnd(estimate) - estimate.Value;
            bool isOverloaded = one.Goal.Allows(one.Goal.CautiousEnd(estimate));
            return !isOverloaded && one.Goal.Allows(estimate.Value + (finalReach - Luck) * reach);
        });
    }

    static bool HasBareFigure(GoalReading[] run) =>
        Array.Exists(run, one => one.Metric is { Estimate: { Low: null, Value: not null }, IsTrusted: null });

    static Verdict VerdictOf(GoalReading reading)
    {
        if (reading.Verdict != Verdict.Missed) return reading.Verdict;
        Estimate estimate = reading.Metric.Estimate;
        double? best = estimate.Value + ReachesToDismiss * (reading.Goal.HopefulEnd(estimate) - estimate.Value);
        return reading.Goal.Allows(best) ? Verdict.Unclear : Verdict.Missed;
    }

    /// <summary>
    /// The mean of independent runs. Its interval follows from theirs, or from their spread if that is wider.
    /// </summary>
    static GoalReading Pooled(IEnumerable<GoalReading> same)
    {
        GoalReading first = same.First();
        Estimate[] all = [.. same.Select(one => one.Metric.Estimate).Where(estimate => estimate.Value is not null)];
        if (all.Length < 2) return first;
        double mean = all.Average(one => one.Value!.Value);
        double RootOfSquares(Func<Estimate, double?> part) => Math.Sqrt(all.Sum(one => part(one) * part(one) ?? 0));
        double quantile = BatchMeans.StudentQuantile(Math.Min(all.Length, Ledger.MaxBatches) - 1);
        double spread = all.Length < FewestForSpread
            ? 0
            : quantile * RootOfSquares(one => one.Value - mean) / Math.Sqrt(all.Length * (all.Length - 1.0));
        bool spreadSuffices = all.Length >= FewestForSpreadAlone && all.All(one => one.Doubt != Doubt.FewEpisodes);
        double Reach(Func<Estimate, double?> ofRun) =>
            spreadSuffices ? spread : Math.Max(spread, RootOfSquares(ofRun) / all.Length);
        (double below, double above) = (Reach(one => one.Value - one.Low), Reach(one => one.High - one.Value));

        // Any run may be doubted by chance, so it takes half of them.
        Estimate typical = all.OrderBy(one => one.Doubt).ElementAt(all.Length / 2);
        var pooled =
            new Estimate(mean, mean - below, mean + above) { Doubt = typical.Doubt, IsSparse = typical.IsSparse };
        return first with { Metric = first.Metric with { Estimate = pooled } };
    }
}
