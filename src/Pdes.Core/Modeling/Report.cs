using System.Numerics;
using Pdes.Statistics;

namespace Pdes.Modeling;

/// <summary>A value with its 95% interval. What does not exist is null.</summary>
public readonly record struct Estimate(double? Value, double? Low = null, double? High = null)
{
    /// <summary>Holds the interval to the values that the metric can take.</summary>
    public Estimate Within(double min, double max) =>
        new(Value, Low is { } low ? Math.Clamp(low, min, max) : null, High is { } high ? Math.Clamp(high, min, max) : null);
}

/// <summary>Reads the tallies of a run, and takes the metrics that a model makes of them.</summary>
public sealed class Report
{
    readonly Ledger ledger;
    readonly List<Metric> metrics = [];
    readonly List<string> notes = [];

    internal Report(Ledger ledger, long reached)
    {
        this.ledger = ledger;
        Elapsed = Batches.Of(ledger.BatchLengths(reached));
    }

    /// <summary>The measured time, in ticks.</summary>
    public Batches Elapsed { get; }

    internal IReadOnlyList<Metric> Metrics => metrics;

    internal IReadOnlyList<string> Notes => notes;

    public Batches this[Tally tally] => Batches.Of(ledger.Row(tally, Elapsed.Count));

    /// <summary>The sample variance, rounded only once; null with fewer than two observations.</summary>
    public double? Variance(SampleTally tally)
    {
        BigInteger count = ledger.Total(tally.Count), sum = ledger.Total(tally.Sum), squares = ledger.Total(tally.Squares);
        return count < 2 ? null : (double)(count * squares - sum * sum) / (double)(count * (count - 1));
    }

    /// <summary>The value that the fraction <paramref name="share"/> of a histogram lies below; null if it is empty.</summary>
    public double? Quantile(Histogram histogram, double share) => ledger[histogram].Quantile(share);

    /// <summary>Reports the total of a tally as a whole number.</summary>
    public void Count(string name, Tally tally) => Add(new Metric(name, new((double)ledger.Total(tally)), IsCount: true));

    public void Add(string name, Estimate estimate) =>
        Add(new Metric(name, new(Finite(estimate.Value), Finite(estimate.Low), Finite(estimate.High)), IsCount: false));

    /// <summary>Tells the user something about how far to trust the metrics.</summary>
    public void Note(string text) => notes.Add(text);

    void Add(Metric metric) => metrics.Add(metric);

    static double? Finite(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
