using System.Collections.Immutable;
using System.Text;

namespace Pdes.Hosting;

/// <summary>A metric of a run, with its 95% interval. What does not exist is null.</summary>
/// <param name="IsTrusted">False if the run gives a reason to doubt it; null if it claims no interval.</param>
public sealed record MetricResult(string Name, double? Value, double? Low, double? High, bool? IsTrusted);

/// <summary>A curve that a run reports.</summary>
public sealed record CurveResult(string Name, string XLabel, ImmutableArray<double> X, ImmutableArray<double> Y);

/// <summary>A measure of a place, such as a station, over one period of a cycle.</summary>
/// <param name="From">The start of the period, as a time within the cycle.</param>
public sealed record PeriodResult(string Place, double From, double To, MetricResult Measure);

/// <summary>The answer of a run, and how it was reached. It never changes.</summary>
public sealed class SimulationResult
{
    readonly Result result;
    readonly Dictionary<string, MetricResult> metricsByName;

    internal SimulationResult(Result result)
    {
        this.result = result;
        Metrics = [.. result.Metrics.Select(MetricOf)];
        metricsByName = Metrics.ToDictionary(metric => metric.Name);
        Curves = [.. result.Series.Select(one => new CurveResult(one.Name, one.XLabel, [.. one.X], [.. one.Y]))];
        Periods = [.. result.Periods.Select(PeriodOf)];
        Notes = [.. result.Notes];
    }

    /// <summary>In the model's order.</summary>
    public ImmutableArray<MetricResult> Metrics { get; }

    public ImmutableArray<CurveResult> Curves { get; }

    /// <summary>Empty unless the model reports the periods of a cycle, such as the hours of a day.</summary>
    public ImmutableArray<PeriodResult> Periods { get; }

    /// <summary>The scenario's warnings, and what bears on how far to trust the metrics.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>The hash of all outcomes, in hexadecimal. It is the same under every exact protocol.</summary>
    public string Digest => result.Digest;

    /// <summary>False if <see cref="SimulationOptions.MaxWall"/> stopped the run.</summary>
    public bool IsComplete => result.Status == Status.Completed;

    /// <summary>The model time that the metrics run up to, in the scenario's unit.</summary>
    public double TimeReached => result.TimeReached;

    /// <summary>The one that ran, so never <see cref="ProtocolKind.Auto"/>.</summary>
    public ProtocolKind Protocol => Enum.GetValues<ProtocolKind>().First(kind => Names.Kebab(kind) == result.Protocol);

    public int Ranks => result.Engine.PerRank.Count;

    /// <summary>Those that were committed.</summary>
    public long Events => result.Engine.Figures[Figure.Events];

    /// <summary>The wall time of the events, without the set-up.</summary>
    public TimeSpan RunTime => TimeSpan.FromSeconds(result.Engine.RunSeconds);

    /// <exception cref="KeyNotFoundException">There is none. The message names the nearest.</exception>
    public MetricResult this[string metric] =>
        metricsByName.GetValueOrDefault(metric) ?? throw Unknown("metric", metric, metricsByName.Keys);

    /// <summary>The value of a metric that must have one.</summary>
    /// <exception cref="InvalidOperationException">It has none, like the mean of no observations.</exception>
    public double ValueOf(string metric) =>
        this[metric].Value ?? throw new InvalidOperationException($"The metric '{metric}' has no value in this run.");

    /// <exception cref="KeyNotFoundException">There is none. The message names the nearest.</exception>
    public CurveResult Curve(string name) =>
        Curves.FirstOrDefault(curve => curve.Name == name)
        ?? throw Unknown("curve", name, Curves.Select(curve => curve.Name));

    /// <summary>What <c>run --json</c> prints, which also has all the engine's figures and the scenario.</summary>
    public string ToJson() => Encoding.UTF8.GetString(result.ToJson());

    static KeyNotFoundException Unknown(string kind, string name, IEnumerable<string> known) =>
        new($"The result has no {kind} '{name}'. {Spelling.Suggest(name, known)}".TrimEnd());

    static MetricResult MetricOf(Metric metric) =>
        new(metric.Name, metric.Estimate.Value, metric.Estimate.Low, metric.Estimate.High, metric.IsTrusted);

    static PeriodResult PeriodOf(PeriodValue period) =>
        new(period.Place, period.From, period.To, MetricOf(period.Measure));
}
