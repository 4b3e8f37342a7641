using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Pdes.Hosting.Results;

/// <summary>
/// Writes a <see cref="Result"/>. The serialiser would take longer to set itself up than a short run takes in all.
/// </summary>
/// <param name="withGrounds">
/// Whether to add why each estimate is or is not trusted, and why the run ended. A study's own copy needs that.
/// </param>
sealed partial class ResultWriter(Utf8JsonWriter json, bool withGrounds)
{
    /// <summary>For whatever holds results.</summary>
    public static JsonSerializerOptions Options => field ??= ResultReader.OptionsWith(new Nested(), new Keys());

    public void Write(Result result)
    {
        json.WriteStartObject();
        json.WriteNumber("format", result.Format);
        json.WriteString("version", result.Version);
        json.WriteString("status", Names.Snake(result.Status));
        json.WriteString("model", result.Model);
        if (result.Title is { } title) json.WriteString("title", title);
        json.WriteString("protocol", result.Protocol);
        json.WriteNumber("ranks", result.Engine.PerRank.Count);
        json.WriteString("transport", result.Transport);
        WriteList("hosts", result.Engine.PerRank.Select(rank => rank.Host).Distinct(), json.WriteStringValue);
        json.WriteNumber("time_reached", result.TimeReached);
        json.WriteNumber("warmup", result.Warmup);
        if (result.Repeats is { } repeats) json.WriteNumber("repeats", repeats);
        if (withGrounds) json.WriteBoolean("ended_early", result.EndedEarly);
        json.WriteString("main_metric", result.MainMetric);
        if (result.Highlights.Count > 0) WriteList("highlights", result.Highlights, json.WriteStringValue);
        if (result.FinestUnit is { } finest)
        {
            json.WriteString("time_unit", TimeUnit.Second.Name);
            json.WriteString("finest_unit", finest.Name);
        }

        json.WriteString("digest", result.Digest);
        WriteByName("metrics", result.Metrics, metric => metric.Name, WriteMeasure);
        WriteList("notes", result.Notes, json.WriteStringValue);
        if (result.Goals.Count > 0)
            WriteList("goals", result.Goals, goal => JsonSerializer.Serialize(json, goal, Options));
        WriteList("inputs", result.Inputs, WritePlain);
        if (result.Records.Count > 0) WriteList("records", result.Records, WritePlain);
        if (result.Periods.Count > 0) WriteList("periods", result.Periods, WritePeriod);
        WriteIfAny("network", result.Network);
        WriteIfAny("map", result.Map);
        if (result.Rankings.Count > 0) WriteList("rankings", result.Rankings, WritePlain);
        WriteByName("series", result.Series, series => series.Name, WriteSeries);
        WriteIfAny("splitting", result.Splitting);
        WriteIfAny("recurrence", result.Recurrence);
        WriteEngine(result.Engine);
        json.WritePropertyName("scenario");
        WriteNode(result.Scenario);
        json.WriteEndObject();
    }

    void WriteMeasure(Metric metric)
    {
        Estimate estimate = metric.Estimate;
        if (metric.IsCount)
        {
            json.WriteNumber("value", (decimal)(Int128)estimate.Value.GetValueOrDefault());
            return;
        }

        WriteNumber("value", estimate.Value);
        WriteNumber("low", estimate.Low);
        WriteNumber("high", estimate.High);
        if (metric.IsTrusted is { } isTrusted) json.WriteBoolean("trusted", isTrusted);
        if (metric.IsTime) json.WriteBoolean("is_time", true);
        if (!withGrounds) return;
        if (estimate.Doubt != Doubt.None) json.WriteString("doubt", $"{estimate.Doubt}");
        if (estimate.IsSparse) json.WriteBoolean("is_sparse", true);
        if (metric.IsTrusted == true && !estimate.IsTrusted) json.WriteBoolean("is_models_own", true);
        WriteIfAny("evidence", metric.Evidence);
    }

    void WritePeriod(PeriodValue period)
    {
        json.WriteStartObject();
        json.WriteString("place", period.Place);
        json.WriteNumber("from", period.From);
        json.WriteNumber("to", period.To);
        json.WriteString("measure", period.Measure.Name);
        WriteMeasure(period.Measure);
        json.WriteEndObject();
    }

    void WriteSeries(Series series)
    {
        json.WriteString("x_label", series.XLabel);
        IEnumerable<Axes> axes = Enum.GetValues<Axes>().Where(kind => (series.Axes & kind) != 0);
        if (series.Axes != Axes.Plain) WriteList("axes", axes, kind => json.WriteStringValue(Names.Snake(kind)));
        WriteOnOneLine("x", series.X);
        WriteOnOneLine("y", series.Y);

        void WriteOnOneLine(string name, double[] values)
        {
            IEnumerable<string> numbers = values.Select(value => value.ToString("R", CultureInfo.InvariantCulture));
            json.WritePropertyName(name);
            json.WriteRawValue($"[{string.Join(", ", numbers)}]");
        }
    }

    void WriteEngine(EngineResult engine)
    {
        json.WriteStartObject("engine");
        json.WriteNumber("run_seconds", engine.RunSeconds);
        json.WriteNumber("wait_seconds", engine.PerRank.Average(rank => rank.WaitSeconds));
        WriteFigures(engine.Figures);
        json.WriteNumber("vector_bits", engine.VectorBits);
        WriteIfAny("partition", engine.Partition);
        WriteIfAny("account", engine.Account);
        if (engine.Stints.Count > 0) WriteList("stints", engine.Stints, WritePlain);
        WriteIfAny("lines", engine.Lines);
        WriteIfAny("time_horizon", engine.TimeHorizon);
        WriteList("per_rank", engine.PerRank, rank =>
        {
            json.WriteStartObject();
            json.WriteString("host", rank.Host);
            json.WriteNumber("run_seconds", rank.RunSeconds);
            json.WriteNumber("wait_seconds", rank.WaitSeconds);
            json.WriteNumber("peak_memory_bytes", rank.PeakBytes);
            WriteFigures(rank.Figures);
            json.WriteEndObject();
        });
        json.WriteEndObject();
    }

    void WriteFigures(Figures figures)
    {
        foreach (Figure figure in figures.Present) json.WriteNumber(figure.Name, figures[figure]);
        json.WriteNumber("efficiency", figures.Efficiency);
        json.WriteNumber("mean_rollback_length", figures.MeanRollbackLength);
    }

    void WriteNode(Node node)
    {
        switch (node)
        {
            case NumberNode { Whole: { } whole }: json.WriteNumberValue(whole); break;
            case NumberNode number: json.WriteNumberValue(number.Value); break;
            case TextNode text: json.WriteStringValue(text.Value); break;
            case FlagNode flag: json.WriteBooleanValue(flag.Value); break;
            case ListNode list:
                json.WriteStartArray();
                foreach (Node item in list.Items) WriteNode(item);
                json.WriteEndArray();
                break;
            case TableNode table:
                json.WriteStartObject();
                foreach ((string key, Node value) in table.Entries)
                {
                    json.WritePropertyName(key);
                    WriteNode(value);
                }

                json.WriteEndObject();
                break;
        }
    }

    void WriteList<T>(string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items) write(item);
        json.WriteEndArray();
    }

    void WriteByName<T>(string name, IEnumerable<T> items, Func<T, string> nameOf, Action<T> writeFields)
    {
        json.WriteStartObject(name);
        foreach (T item in items)
        {
            json.WriteStartObject(nameOf(item));
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    void WriteIfAny<T>(string name, T? part) where T : class
    {
        if (part is null) return;
        json.WritePropertyName(name);
        WritePlain(part);
    }

    void WritePlain<T>(T part) =>
        JsonSerializer.Serialize(json, part, (JsonTypeInfo<T>)PlainParts.Default.GetTypeInfo(typeof(T))!);

    void WriteNumber(string name, double? value)
    {
        if (value is { } number) json.WriteNumber(name, number);
        else json.WriteNull(name);
    }

    /// <summary>The parts that are written just as they are declared, by code that is made when building.</summary>
    [JsonSourceGenerationOptions(
        GenerationMode = JsonSourceGenerationMode.Serialization,
        PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
    [JsonSerializable(typeof(InputResult)), JsonSerializable(typeof(RecordsResult))]
    [JsonSerializable(typeof(NetworkResult)), JsonSerializable(typeof(PartitionResult))]
    [JsonSerializable(typeof(SplittingResult)), JsonSerializable(typeof(RecurrenceResult))]
    [JsonSerializable(typeof(LinesResult)), JsonSerializable(typeof(TimeHorizonResult))]
    [JsonSerializable(typeof(TimeAccount)), JsonSerializable(typeof(StintResult))]
    [JsonSerializable(typeof(MapResult)), JsonSerializable(typeof(RankingResult))]
    [JsonSerializable(typeof(Evidence))]
    sealed partial class PlainParts : JsonSerializerContext;

    sealed class Keys : JsonConverter<TableNode>
    {
        public override TableNode Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, TableNode table, JsonSerializerOptions options) =>
            new ResultWriter(writer, withGrounds: false).WriteNode(table);
    }

    sealed class Nested : JsonConverter<Result>
    {
        public override Result Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, Result result, JsonSerializerOptions options) =>
            new ResultWriter(writer, withGrounds: false).Write(result);
    }
}
