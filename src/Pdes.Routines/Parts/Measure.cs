namespace Pdes.Routines;

/// <summary>Observations of your own, such as of a wait. The result has their mean, percentiles and count.</summary>
public sealed class Measure : Part
{
    // Percentiles are found among whole numbers of a small unit, which for a time is the tick.
    const double UnitsInPlainOne = 1e6, LeastMeanInUnits = 1000, MostUnits = 1e18;

    static readonly int[] Percents = [50, 95, 99];

    readonly bool isTime;
    RealSum[] sums = [];
    Tally[] counts = [];
    Tally unranked;
    Histogram histogram;
    double unitsInOne;

    public Measure(string name) : base(name)
    {
    }

    Measure(string name, bool isTime) : base(name) => this.isTime = isTime;

    internal override string Headline => Name;

    /// <summary>A measure of lengths of time, which is shown in the scenario's units.</summary>
    public static Measure OfTime(string name) => new(name, isTime: true);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public void Observe(double value)
    {
        ref Scene scene = ref Scene.Current;
        if (sums is []) throw Unknown();
        sums[scene.Account].Add(ref scene, value, this);
        scene.Memory.Sim.Add(counts[scene.Account], 1);
        double units = value * unitsInOne + 0.5;
        if (units is >= 0 and <= MostUnits) scene.Memory.Sim.Count(histogram, (long)units, scene.Now);
        else scene.Memory.Sim.Add(unranked, 1);
    }

    internal override void Prepare(TimeScale time) => unitsInOne = isTime ? 1 / time.Tick : UnitsInPlainOne;

    internal override void Summarize(Summary summary)
    {
        Estimate mean = RealSum.Total(summary, sums).Per(summary.Sum(counts, count => count));
        bool hasNegatives = summary.Report[unranked].Total > 0;
        summary.Add(Name, hasNegatives ? mean : mean.Within(0, double.PositiveInfinity), isTime);
        if (summary.IsOfAll) AddPercentiles(summary, canRank: !hasNegatives && !IsTiny(mean.Value));
        summary.Count($"{Name}.count", counts, count => count);
    }

    private protected override void Declare(Setup setup)
    {
        sums = setup.ForEachAccount(() => new RealSum(setup.NewTally));
        counts = setup.ForEachAccount(setup.NewTally);
        unranked = setup.NewTally();
        histogram = setup.NewHistogram();
    }

    static Estimate Rounded(Estimate estimate) =>
        estimate with { Value = Rounded(estimate.Value), Low = Rounded(estimate.Low), High = Rounded(estimate.High) };

    static double? Rounded(double? number) => number is { } known ? Math.Round(known) : null;

    bool IsTiny(double? mean) => !isTime && mean > 0 && mean * unitsInOne < LeastMeanInUnits;

    void AddPercentiles(Summary summary, bool canRank)
    {
        Report report = summary.Report;
        bool areWhole = summary.Sum(sums, sum => sum.Fractions).Total == 0;
        foreach (int percent in Percents)
        {
            Estimate percentile = canRank ? report.Percentile(histogram, percent / 100.0, 1 / unitsInOne) : default;
            summary.Add($"{Name}.p{percent}", areWhole ? Rounded(percentile) : percentile, isTime);
        }

        if (!canRank) return;
        if (isTime) report.PlotTimes($"chance of a longer {Name}", Name, histogram);
        else report.PlotTail($"chance of a greater {Name}", Name, histogram, units => units / unitsInOne);
    }
}
