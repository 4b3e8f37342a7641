using System.Numerics;
using Pdes.Statistics;

namespace Pdes.Modeling;

/// <summary>A value with its 95% interval. What does not exist is null.</summary>
public readonly record struct Estimate(double? Value, double? Low = null, double? High = null)
{
    /// <summary>Holds the interval to the values that the metric can take.</summary>
    public Estimate Within(double min, double max) =>
        this with { Low = Low is { } low ? Math.Clamp(low, min, max) : null, High = High is { } high ? Math.Clamp(high, min, max) : null };

    /// <summary>Whether enough batches hold something for the interval to mean what it says.</summary>
    public bool IsTrusted { get; internal init; }
}

/// <summary>Reads the tallies of a run, and takes the metrics that a model makes of them.</summary>
public sealed class Report
{
    readonly Ledger ledger;
    readonly List<Metric> metrics = [];
    readonly List<string> notes = [];
    readonly List<Func<Series>> series = [];
    string? main;
    double? level;

    Report(Ledger ledger, long reached)
    {
        this.ledger = ledger;
        Elapsed = Batches.Of(ledger.BatchLengths(reached));
    }

    /// <summary>The measured time, in ticks.</summary>
    public Batches Elapsed { get; }

    internal IReadOnlyList<Metric> Metrics => metrics;

    internal IReadOnlyList<string> Notes => notes;

    internal IEnumerable<Series> AllSeries => series.Select(make => make());

    internal string? MainMetric => main ?? (metrics.Find(metric => !metric.IsCount) ?? metrics.FirstOrDefault())?.Name;

    internal double LevelTotal => level ?? (ledger.TallyCount == 0 ? 0 : (double)ledger.Total(new Tally(1)));

    internal Estimate this[string metric] => metrics.Find(candidate => candidate.Name == metric)!.Estimate;

    public Batches this[Tally tally] => Batches.Of(ledger.Row(tally, Elapsed.Count));

    /// <summary>The sample variance, rounded only once; null with fewer than two observations.</summary>
    public double? Variance(SampleTally tally)
    {
        BigInteger count = ledger.Total(tally.Count), sum = ledger.Total(tally.Sum), squares = ledger.Total(tally.Squares);
        return count < 2 ? null : (double)(count * squares - sum * sum) / (double)(count * (count - 1));
    }

    /// <summary>The value that the fraction <paramref name="share"/> of a histogram lies below; null if it is empty.</summary>
    public double? Quantile(Histogram histogram, double share) => ledger[histogram].Quantile(share);

    /// <summary>The share of a histogram that lies above each of up to a hundred values, for <see cref="Plot"/>. It is worked out only when read.</summary>
    public IEnumerable<(long Value, double Above)> Tail(Histogram histogram)
    {
        const int MostPoints = 100;
        (long Start, long End, long Count)[] bins = [.. ledger[histogram].Bins];
        double total = bins.Sum(bin => bin.Count), above = total, next = 0;
        foreach ((_, long end, long count) in bins)
        {
            above -= count;
            if (end - 1 < next || above <= 0) continue;
            next = end - 1 + (double)bins[^1].End / MostPoints;
            yield return (end - 1, above / total);
        }
    }

    /// <summary>Reports the total of a tally as a whole number.</summary>
    public void Count(string name, Tally tally) => Add(new Metric(name, new((double)ledger.Total(tally)), IsCount: true));

    public void Add(string name, Estimate estimate) =>
        Add(new Metric(name, estimate with { Value = Finite(estimate.Value), Low = Finite(estimate.Low), High = Finite(estimate.High) }, IsCount: false));

    /// <summary>Tells the user something about how far to trust the metrics.</summary>
    public void Note(string text) => notes.Add(text);

    /// <summary>Names the metric that answers the user's question, and that <c>--precision</c> goes by. By default, the first estimate.</summary>
    public void Lead(string metric) => main = metric;

    /// <summary>Names the integral, such as of the jobs present, whose steady growth shows that the warm-up is over. By default, the first tally.</summary>
    public void Level(Batches integral) => level = integral.Total;

    /// <summary>Reports a curve, which results keep and reports plot. Those named "WHAT: WHERE" share a chart, with a log axis if WHAT starts with "chance".</summary>
    public void Plot(string name, string xLabel, IEnumerable<(double X, double Y)> points) => series.Add(() =>
    {
        (double X, double Y)[] finite = [.. points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y))];
        return new(name, xLabel, Array.ConvertAll(finite, point => point.X), Array.ConvertAll(finite, point => point.Y));
    });

    internal static Report Of(Model model, Ledger ledger, long reached)
    {
        var report = new Report(ledger, reached);
        model.Summarize(report);
        return report;
    }

    void Add(Metric metric) => metrics.Add(metric);

    static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
