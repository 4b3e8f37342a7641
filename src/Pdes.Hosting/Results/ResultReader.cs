using System.Text.Json;
using System.Text.Json.Serialization;

namespace Pdes.Hosting.Results;

/// <summary>Reads the parts of a <see cref="Result"/> that are not written just as they are declared.</summary>
static class ResultReader
{
    static readonly string[] NoFigures =
        ["run_seconds", "wait_seconds", "peak_memory_bytes", "vector_bits", "efficiency", "mean_rollback_length"];

    public static JsonSerializerOptions Options { get; } = OptionsWith(
        new Reader<IReadOnlyList<Metric>>(all => [.. all.EnumerateObject().Select(MetricOf)]),
        new Reader<IReadOnlyList<Series>>(all => [.. all.EnumerateObject().Select(SeriesOf)]),
        new Reader<PeriodValue>(PeriodOf),
        new Reader<EngineResult>(EngineOf),
        new Reader<TimeUnit>(name => TimeUnit.Named(name.GetString()) ?? throw new JsonException()),
        new Reader<TableNode>(TableOf));

    /// <summary>What this program has just written.</summary>
    public static Result Read(ReadOnlySpan<byte> json) => JsonSerializer.Deserialize<Result>(json, Options)!;

    public static JsonSerializerOptions OptionsWith(params JsonConverter[] converters)
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            MaxDepth = 2 * TomlTree.MaxDepth + 16,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower) },
        };
        foreach (JsonConverter converter in converters) options.Converters.Add(converter);
        return options;
    }

    static Metric MetricOf(JsonProperty metric) => MetricOf(metric.Name, metric.Value);

    static Metric MetricOf(string name, JsonElement json)
    {
        // Release 0.1.0 does not say what it trusts.
        bool? isTrusted = Field(json, "trusted")?.GetBoolean();
        Doubt reason = Field(json, "doubt") is { } doubt ? Enum.Parse<Doubt>(doubt.GetString()!) : Doubt.Explained;
        var estimate = new Estimate(Number(json, "value"), Number(json, "low"), Number(json, "high"))
        {
            IsTrusted = isTrusted == true && !Flag(json, "is_models_own"),
            Doubt = isTrusted == false ? reason : Doubt.None,
            IsSparse = Flag(json, "is_sparse"),
        };
        return new(name, estimate, IsCount: !json.TryGetProperty("low", out _))
        {
            IsTime = Flag(json, "is_time"),
            Evidence = Field(json, "evidence")?.Deserialize<Evidence>(Options),
        };
    }

    static PeriodValue PeriodOf(JsonElement json) => new(
        Text(json, "place"), Number(json, "from")!.Value, Number(json, "to")!.Value,
        MetricOf(Text(json, "measure"), json));

    static Series SeriesOf(JsonProperty series)
    {
        double[] Numbers(string axis) =>
            [.. series.Value.GetProperty(axis).EnumerateArray().Select(number => number.GetDouble())];
        Axes[] axes = Field(series.Value, "axes")?.Deserialize<Axes[]>(Options) ?? [];
        return new(series.Name, Text(series.Value, "x_label"), Numbers("x"), Numbers("y"))
        {
            Axes = axes.Aggregate(Axes.Plain, (all, kind) => all | kind),
        };
    }

    static EngineResult EngineOf(JsonElement json)
    {
        RankSummary[] ranks = [.. json.GetProperty("per_rank").EnumerateArray().Select(RankOf)];
        return new(Number(json, "run_seconds")!.Value, FiguresOf(json), ranks)
        {
            VectorBits = Field(json, "vector_bits")?.GetInt32() ?? 0,
            Partition = Field(json, "partition")?.Deserialize<PartitionResult>(Options),
            Account = Field(json, "account")?.Deserialize<TimeAccount>(Options),
            Stints = Field(json, "stints")?.Deserialize<StintResult[]>(Options) ?? [],
            Lines = Field(json, "lines")?.Deserialize<LinesResult>(Options),
            TimeHorizon = Field(json, "time_horizon")?.Deserialize<TimeHorizonResult>(Options),
        };
    }

    static RankSummary RankOf(JsonElement json) => new(
        Text(json, "host"), Number(json, "run_seconds")!.Value, Number(json, "wait_seconds")!.Value,
        Field(json, "peak_memory_bytes")?.GetInt64() ?? 0, FiguresOf(json), Fault: null);

    static Figures FiguresOf(JsonElement json)
    {
        var figures = new Figures();
        foreach (JsonProperty figure in json.EnumerateObject())
        {
            if (figure.Value.ValueKind == JsonValueKind.Number && !NoFigures.Contains(figure.Name))
                figures[new(figure.Name)] = figure.Value.GetInt64();
        }

        return figures;
    }

    static TableNode TableOf(JsonElement json)
    {
        var table = new TableNode();
        foreach (JsonProperty entry in json.EnumerateObject()) table.Entries[entry.Name] = NodeOf(entry.Value);
        return table;
    }

    static Node NodeOf(JsonElement json)
    {
        switch (json.ValueKind)
        {
            case JsonValueKind.Object: return TableOf(json);
            case JsonValueKind.String: return new TextNode(json.GetString()!);
            case JsonValueKind.Number when json.TryGetInt64(out long whole): return new NumberNode(whole);
            case JsonValueKind.Number: return new NumberNode(json.GetDouble());
            case JsonValueKind.Array:
                var list = new ListNode();
                list.Items.AddRange(json.EnumerateArray().Select(NodeOf));
                return list;
            default: return new FlagNode(json.GetBoolean());
        }
    }

    /// <summary>Null if it is absent or null.</summary>
    static JsonElement? Field(JsonElement json, string name) =>
        json.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? value : null;

    static double? Number(JsonElement json, string name) => Field(json, name)?.GetDouble();

    static bool Flag(JsonElement json, string name) => Field(json, name)?.GetBoolean() ?? false;

    static string Text(JsonElement json, string name) =>
        json.GetProperty(name).GetString() ?? throw new JsonException();

    sealed class Reader<T>(Func<JsonElement, T> read) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options)
        {
            using JsonDocument part = JsonDocument.ParseValue(ref reader);
            return read(part.RootElement);
        }

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            throw new NotSupportedException();
    }
}
