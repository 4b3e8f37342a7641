using System.Collections.Immutable;
using System.Text;
using System.Text.Json;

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
    readonly byte[] json;
    readonly Dictionary<string, MetricResult> metricsByName;

    /// <summary>From what the command line prints, so that the two cannot differ, nor the ranks' copies.</summary>
    internal SimulationResult(byte[] json)
    {
        this.json = json;
        using var document = JsonDocument.Parse(json, new() { MaxDepth = 2 * Input.TomlTree.MaxDepth + 8 });
        JsonElement root = document.RootElement;
        Metrics = [.. root.GetProperty("metrics").EnumerateObject().Select(one => MetricOf(one.Name, one.Value))];
        metricsByName = Metrics.ToDictionary(metric => metric.Name);
        Curves = [.. root.GetProperty("series").EnumerateObject().Select(CurveOf)];
        bool hasPeriods = root.TryGetProperty("periods", out JsonElement periods);
        Periods = hasPeriods ? [.. periods.EnumerateArray().Select(PeriodOf)] : [];
        Notes = [.. root.GetProperty("notes").EnumerateArray().Select(note => note.GetString()!)];
        Digest = root.GetProperty("digest").GetString()!;
        IsComplete = root.GetProperty("status").ValueEquals("completed");
        TimeReached = root.GetProperty("time_reached").GetDouble();
        Protocol = ProtocolNamed(root.GetProperty("protocol").GetString()!);
        Ranks = root.GetProperty("ranks").GetInt32();

        JsonElement engine = root.GetProperty("engine");
        Events = engine.TryGetProperty(Figure.Events.Name, out JsonElement events) ? events.GetInt64() : 0;
        RunTime = TimeSpan.FromSeconds(engine.GetProperty("run_seconds").GetDouble());
    }

    /// <summary>In the model's order.</summary>
    public ImmutableArray<MetricResult> Metrics { get; }

    public ImmutableArray<CurveResult> Curves { get; }

    /// <summary>Empty unless the model reports the periods of a cycle, such as the hours of a day.</summary>
    public ImmutableArray<PeriodResult> Periods { get; }

    /// <summary>The scenario's warnings, and what bears on how far to trust the metrics.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>The hash of all outcomes, in hexadecimal. It is the same under every exact protocol.</summary>
    public string Digest { get; }

    /// <summary>False if <see cref="SimulationOptions.MaxWall"/> stopped the run.</summary>
    public bool IsComplete { get; }

    /// <summary>The model time that the metrics run up to, in the scenario's unit.</summary>
    public double TimeReached { get; }

    /// <summary>The one that ran, so never <see cref="ProtocolKind.Auto"/>.</summary>
    public ProtocolKind Protocol { get; }

    public int Ranks { get; }

    /// <summary>Those that were committed.</summary>
    public long Events { get; }

    /// <summary>The wall time of the events, without the set-up.</summary>
    public TimeSpan RunTime { get; }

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
    public string ToJson() => Encoding.UTF8.GetString(json);

    static KeyNotFoundException Unknown(string kind, string name, IEnumerable<string> known) =>
        new($"The result has no {kind} '{name}'. {Spelling.Suggest(name, known)}".TrimEnd());

    static ProtocolKind ProtocolNamed(string name) =>
        Enum.Parse<ProtocolKind>(name.Replace("-", "", StringComparison.Ordinal), ignoreCase: true);

    static MetricResult MetricOf(string metricName, JsonElement metric)
    {
        bool? isTrusted = Field("trusted")?.GetBoolean();
        return new(metricName, Number("value"), Number("low"), Number("high"), isTrusted);

        double? Number(string name) => Field(name)?.GetDouble();

        JsonElement? Field(string name) =>
            metric.TryGetProperty(name, out JsonElement field) && field.ValueKind != JsonValueKind.Null
                ? field
                : null;
    }

    static PeriodResult PeriodOf(JsonElement period) => new(
        period.GetProperty("place").GetString()!,
        period.GetProperty("from").GetDouble(),
        period.GetProperty("to").GetDouble(),
        MetricOf(period.GetProperty("measure").GetString()!, period));

    static CurveResult CurveOf(JsonProperty curve)
    {
        return new(curve.Name, curve.Value.GetProperty("x_label").GetString()!, Numbers("x"), Numbers("y"));

        ImmutableArray<double> Numbers(string axis) =>
            [.. curve.Value.GetProperty(axis).EnumerateArray().Select(number => number.GetDouble())];
    }
}
