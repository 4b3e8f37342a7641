using System.Collections.ObjectModel;
using System.Numerics;

namespace Pdes.Modeling;

/// <summary>Reads the tallies of a run, and takes the metrics that a model makes of them.</summary>
public sealed partial class Report
{
    readonly List<Metric> metrics = [];
    readonly List<string> notes = [];
    readonly List<Func<Series>> series = [];
    readonly NameSet metricNames = new(), seriesNames = new();
    readonly List<string> clashes = [];
    readonly EvidenceBook? evidence;
    string? main;
    double? level;

    Report(Model model, Ledger ledger, long reached, StandIn[]? standIns)
    {
        StandIns = standIns;
        Model = model;
        Ledger = ledger;
        Reached = reached;
        evidence = model.Settings.KeepsBatches ? new() : null;
        Elapsed = Batches.Of(ledger.BatchLengths(reached), ledger.HasSegments, evidence);
    }

    /// <summary>The measured time, in ticks.</summary>
    public Batches Elapsed { get; }

    /// <summary>
    /// Whether the metrics are of a span of fixed length, which <c>--repeat</c> runs many times, and not of a steady
    /// state.
    /// </summary>
    public bool IsRepeated => Model.Settings.IsRepeated;

    /// <summary>Whether the tallies of rare events come from <c>splitting</c>.</summary>
    public bool IsSplit => StandIns is not null;

    /// <summary>What to tell a user whose run has seen too little of an event, as the end of a sentence.</summary>
    public string RemedyForRareEvents => DoubtNote.RemedyForRareEvents(Model, IsSplit);

    internal Model Model { get; }

    /// <summary>Null unless the run was split.</summary>
    internal StandIn[]? StandIns { get; }

    internal Ledger Ledger { get; }

    internal long Reached { get; }

    internal IReadOnlyList<Metric> Metrics => metrics;

    /// <summary>All that has an estimate to judge: the metrics, and then the measures of the periods.</summary>
    internal IReadOnlyList<Metric> Measures =>
        periods.Count == 0 ? metrics : [.. metrics, .. periods.Select(period => period.Measure)];

    internal IReadOnlyList<string> Notes => notes;

    internal IEnumerable<Series> AllSeries => series.Select(make => make());

    internal string? MainMetric =>
        main ?? (metrics.Find(metric => !metric.IsCount) ?? metrics.FirstOrDefault())?.Name;

    internal double LevelTotal => level ?? (Ledger.TallyCount == 0 ? 0 : (double)Ledger.Total(new Tally(1)));

    bool KeepsMetrics { get; init; } = true;

    /// <summary>A relaxable queue's least and greatest values may come from passes that were taken back.</summary>
    bool UsesExtremes => Model is not TimeParallel.IRelaxableQueue;

    internal Estimate this[string metric] => metrics.Find(candidate => candidate.Name == metric)!.Estimate;

    public Batches this[Tally tally]
    {
        get
        {
            StandIn? standIn = StandIns?.FirstOrDefault(candidate => candidate.For == tally);
            Span<Int128> sums = stackalloc Int128[Elapsed.Count];
            Ledger.ReadRow(standIn?.Row ?? tally, sums);
            var batches = Batches.Of(sums, Ledger.HasSegments, evidence);
            return standIn is null ? batches : batches * standIn.Scale;
        }
    }

    /// <summary>A level's integral over the measured time. Per <see cref="Elapsed"/> that is its mean.</summary>
    public Batches this[LevelTally level] => this[Ledger.Unbatched.Curves[level.Index].Plan.Integral];

    /// <summary>The sums of a tally array.</summary>
    public IReadOnlyList<long> this[TallyArray tallies] =>
        new ArraySegment<long>(Ledger.Unbatched.Cells, tallies.First, tallies.Length);

    /// <summary>The greatest values of a peak array.</summary>
    public IReadOnlyList<long> this[PeakArray peaks] => this[peaks.Cells];

    /// <summary>
    /// A level at even steps from time 0, and at the end, for <see cref="Plot"/>. Of several runs, it is their mean.
    /// </summary>
    public IReadOnlyList<(double Time, double Value)> Curve(LevelTally level) =>
        new CurveOverTime(Ledger.Unbatched.CurveOf(level, Reached));

    /// <summary>The sample variance, rounded only once; null with fewer than two observations.</summary>
    public double? Variance(SampleTally tally)
    {
        BigInteger count = Ledger.Total(tally.Count);
        BigInteger sum = Ledger.Total(tally.Sum);
        BigInteger squares = Ledger.Total(tally.Squares);
        return count < 2 ? null : (double)(count * squares - sum * sum) / (double)(count * (count - 1));
    }

    /// <summary>
    /// The value that the fraction <paramref name="share"/> of a histogram lies below; null if it is empty.
    /// </summary>
    public double? Quantile(Histogram histogram, double share) =>
        Ledger[histogram].Quantile(MisuseException.CheckShare(share), UsesExtremes);

    /// <summary>The same with an interval, in units of <paramref name="unit"/>, such as the tick.</summary>
    public Estimate Percentile(Histogram histogram, double share, double unit = 1)
    {
        MisuseException.CheckShare(share);
        Estimate found = Percentiles.Of(Ledger[histogram], share, Elapsed.Count, Ledger.HasSegments, UsesExtremes);
        return found with { Value = found.Value * unit, Low = found.Low * unit, High = found.High * unit };
    }

    /// <summary>Reports the total of a tally as a whole number.</summary>
    public void Count(string name, Tally tally) => Keep(name, new((double)Ledger.Total(tally)), isCount: true);

    /// <summary>The same for the sum of several.</summary>
    public void CountAll(string name, IEnumerable<Tally> tallies) =>
        Keep(name, new(tallies.Sum(tally => (double)Ledger.Total(tally))), isCount: true);

    public void Add(string name, Estimate estimate) => Keep(name, Finite(estimate), isCount: false);

    /// <summary>Tells the user something about how far to trust the metrics.</summary>
    public void Note(string text) => notes.Add(text);

    /// <summary>
    /// Names the metric that answers the user's question, and that <c>--precision</c> goes by.
    /// By default, the first estimate.
    /// </summary>
    public void Lead(string metric) => main = metric;

    /// <summary>
    /// Names the integral, such as of the jobs present, whose steady growth shows that the warm-up is over.
    /// By default, the first tally.
    /// </summary>
    public void Level(Batches integral) => level = integral.Total;

    /// <summary>
    /// Reports a curve, which results keep and reports plot. Those named "WHAT: WHERE" share a chart, with a log axis
    /// if WHAT starts with "chance".
    /// </summary>
    public void Plot(string name, string xLabel, IEnumerable<(double X, double Y)> points) =>
        AddSeries(name, own => Series.Of(own, xLabel, points) with { IsOverTime = points is CurveOverTime });

    /// <summary>The same, with axes of a kind.</summary>
    public void PlotOn(Axes axes, string name, string xLabel, IEnumerable<(double X, double Y)> points) =>
        AddSeries(name, own => Series.Of(own, xLabel, points) with { Axes = axes });

    /// <summary>Plots the share of a histogram of ticks above each of its values, along an axis of time.</summary>
    public void PlotTimes(string name, string xLabel, Histogram histogram) => AddSeries(name, own =>
        Series.Of(own, xLabel, Ledger[histogram].Tail(Model.Time.ToTime, long.MaxValue)) with { Axes = Axes.TimeX });

    /// <summary>Plots the share of a histogram above each of its values up to <paramref name="upTo"/>.</summary>
    /// <param name="toX">Turns a value into the unit of the axis.</param>
    public void PlotTail(
        string name, string xLabel, Histogram histogram, Func<double, double> toX, long upTo = long.MaxValue) =>
        AddSeries(name, own => Series.Of(own, xLabel, Ledger[histogram].Tail(toX, upTo)));

    internal static Report Of(Model model, Ledger ledger, long reached)
    {
        Report report = Bare(model, ledger, reached);
        report.AddDoubts();
        return report;
    }

    /// <summary>Of a run that has not begun, for the names of its metrics.</summary>
    internal static Report Empty(Model model) => Of(model, model.NewLedger(), reached: 0);

    /// <summary>The names that a run that has not begun gives twice, each with its kind.</summary>
    internal static IReadOnlyList<string> Clashes(Model model)
    {
        var report = new Report(model, model.NewLedger(), reached: 0, standIns: null) { KeepsMetrics = false };
        model.Summarize(report);
        return report.clashes;
    }

    /// <summary>As the model gives it.</summary>
    internal static Report Bare(Model model, Ledger ledger, long reached, StandIn[]? standIns = null)
    {
        var report = new Report(model, ledger, reached, standIns);
        model.Summarize(report);
        report.DropUnknownLead();
        report.DropWhatCannotBeShown();
        return report;
    }

    /// <summary>Replaces the estimates of all <see cref="Measures"/>, in order.</summary>
    internal void Revise(IReadOnlyList<Estimate> estimates)
    {
        for (int index = 0; index < metrics.Count; index++)
            metrics[index] = metrics[index] with { Estimate = estimates[index] };
        for (int index = 0; index < periods.Count; index++)
        {
            Metric revised = periods[index].Measure with { Estimate = estimates[metrics.Count + index] };
            periods[index] = periods[index] with { Measure = revised };
        }
    }

    /// <summary>Adds the doubts that only the run as a whole raises, and a note on all doubts.</summary>
    internal void AddDoubts()
    {
        RunSettings settings = Model.Settings;
        bool hasHeavyTail = settings is { HeavyTail: not null, IsRepeated: false };
        Revise([.. Measures.Select(measure => Doubted(measure.Estimate).CutAtZero())]);
        foreach (string note in DoubtNote.Of(metrics, Model, IsSplit)) Note(note);

        Estimate Doubted(Estimate estimate)
        {
            if (!(estimate.High > estimate.Low)) return estimate;
            if (hasHeavyTail) estimate = estimate.With(Doubt.InfiniteVariance);
            return settings.IsUnsettled ? estimate.Distrusted() : estimate;
        }
    }

    /// <summary>Which metrics there are may depend on the run, so this mistake must not cost it.</summary>
    void DropUnknownLead()
    {
        if (main is null || HasMetric(main)) return;
        NoteUnknownMetric("leads with", main);
        main = null;
    }

    bool HasMetric(string name) => metrics.Exists(metric => metric.Name == name);

    void NoteUnknownMetric(string use, string name)
    {
        string suggestion = Spelling.Suggest(name, metrics.Select(metric => metric.Name));
        Note($"The model {use} '{name}', but reports no such metric. {suggestion}".TrimEnd());
    }

    void Keep(string name, Estimate estimate, bool isCount, bool isTime = false)
    {
        string unique = Unique(name, "metrics", metricNames);
        if (!KeepsMetrics) return;
        metrics.Add(new(unique, estimate, isCount) { IsTime = isTime, Evidence = evidence?[estimate] });
    }

    void AddSeries(string name, Func<string, Series> make)
    {
        string unique = Unique(name, "curves", seriesNames);
        series.Add(() => make(unique));
    }

    /// <summary>
    /// A clash that only the run's own figures bring about must not cost the run, so the later name gets a number.
    /// </summary>
    string Unique(string name, string kind, NameSet taken)
    {
        if (taken.Add(name)) return name;
        string numbered = Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{name} ({number})").First(taken.Add);
        clashes.Add($"two {kind} are named '{name}'");
        Note($"Two {kind} are named '{name}', so the later one is '{numbered}' here.");
        return numbered;
    }

    static Estimate Finite(Estimate estimate) =>
        estimate with { Value = Finite(estimate.Value), Low = Finite(estimate.Low), High = Finite(estimate.High) };

    static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;

    /// <summary>Its type tells <see cref="Plot"/> that the axis is model time.</summary>
    sealed class CurveOverTime((double, double)[] points) : ReadOnlyCollection<(double, double)>(points);
}
