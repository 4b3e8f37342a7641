using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Pdes.Statistics;
using Pdes.TimeParallel;

namespace Pdes.Hosting.Output;

/// <summary>One run's result, for programs. docs/commands.md describes the format.</summary>
static class ResultJson
{
    public const int Format = 1;

    const int MostPendingBytes = 1 << 16;

    public static string Text(FinishedRun run) => Text(json => Write(json, run));

    public static string Text(Action<Utf8JsonWriter> write)
    {
        using var buffer = new MemoryStream();
        WriteTo(buffer, write);
        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length);
    }

    public static void WriteTo(Stream stream, Action<Utf8JsonWriter> write)
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var json = new Utf8JsonWriter(stream, options)) write(json);
        stream.Write("\n"u8);
    }

    public static void Write(Utf8JsonWriter json, FinishedRun run)
    {
        RunResult result = run.Result;
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("version", Simulator.Version);
        json.WriteString("status", run.Status);
        json.WriteString("model", run.Scenario.ModelName);
        json.WriteString("protocol", result.Protocol.Name);
        json.WriteNumber("ranks", result.Ranks.Count);
        json.WriteString("transport", run.Transport);
        json.WriteTexts("hosts", result.Ranks.Select(rank => rank.Host).Distinct());
        json.WriteNumber("time_reached", run.Reached);
        json.WriteNumber("warmup", run.Scenario.Model.Time.ToTime(run.Scenario.Model.Warmup));
        if (result.Repeats is { } repeats) json.WriteNumber("repeats", repeats);
        json.WriteString("main_metric", result.MainMetric);
        if (result.Highlights.Count > 0) json.WriteTexts("highlights", result.Highlights);
        if (run.Scenario.FinestUnit is { } finest)
        {
            json.WriteString("time_unit", TimeUnit.Second.Name);
            json.WriteString("finest_unit", finest.Name);
        }

        json.WriteString("digest", run.Digest);
        json.WriteStartObject("metrics");
        foreach (Metric metric in result.Metrics) WriteMetric(json, metric);
        json.WriteEndObject();
        json.WriteTexts("notes", run.Notes);
        json.WriteObjects("inputs", run.Scenario.Inputs, input => WriteInput(json, input));
        if (run.Records.Count > 0) json.WriteObjects("records", run.Records, table => WriteRecords(json, table));
        if (result.Periods.Count > 0) json.WriteObjects("periods", result.Periods, period => WritePeriod(json, period));
        if (result.Network.NodeCount > 0) WriteNetwork(json, result.Network);
        WriteSeries(json, run.Curves);
        if (result.Findings is { BearsOnAnswer: true }) WriteFindings(json, result, run.Scenario.Model.Time);
        WriteEngine(json, result, run.Scenario.Model.Time);
        json.WritePropertyName("scenario");
        WriteNode(json, run.Scenario.Resolved);
        json.WriteEndObject();
    }

    static void WriteInput(Utf8JsonWriter json, DataSummary input)
    {
        json.WriteString("file", input.File);
        json.WriteString("column", input.Column);
        json.WriteNumber("rows", input.Rows);
        json.WriteNumber("skipped", input.SkippedCount);
        json.WriteNumber("min", input.Min);
        json.WriteNumber("max", input.Max);
        json.WriteNumber("past_end", input.RowsPastEnd);
        json.WriteObjects("skips", input.Skipped, skipped =>
        {
            json.WriteString("reason", Names.Snake(skipped.Reason));
            json.WriteNumber("count", skipped.Count);
            json.WritePropertyName("lines");
            json.WriteRawValue($"[{string.Join(", ", skipped.FirstLines)}]");
        });
        json.WriteString("summary", input.Describe());
    }

    static void WriteRecords(Utf8JsonWriter json, (string File, long Rows) table)
    {
        json.WriteString("file", table.File);
        json.WriteNumber("rows", table.Rows);
    }

    static void WriteMetric(Utf8JsonWriter json, Metric metric)
    {
        FlushIfFull(json);
        json.WriteStartObject(metric.Name);
        if (metric.IsCount) json.WriteNumber("value", (decimal)(Int128)metric.Estimate.Value.GetValueOrDefault());
        else WriteEstimate(json, metric);
        json.WriteEndObject();
    }

    static void WriteEstimate(Utf8JsonWriter json, Metric metric)
    {
        WriteNumber(json, "value", metric.Estimate.Value);
        WriteNumber(json, "low", metric.Estimate.Low);
        WriteNumber(json, "high", metric.Estimate.High);
        if (metric.IsTrusted is { } isTrusted) json.WriteBoolean("trusted", isTrusted);
        if (metric.IsTime) json.WriteBoolean("is_time", true);
    }

    static void WritePeriod(Utf8JsonWriter json, PeriodValue period)
    {
        FlushIfFull(json);
        json.WriteString("place", period.Place);
        json.WriteNumber("from", period.From);
        json.WriteNumber("to", period.To);
        json.WriteString("measure", period.Measure.Name);
        WriteEstimate(json, period.Measure);
    }

    static void WriteNetwork(Utf8JsonWriter json, NetworkSketch network)
    {
        json.WriteStartObject("network");
        json.WriteNumber("node_count", network.NodeCount);
        json.WriteObjects("nodes", network.Nodes, node =>
        {
            json.WriteString("name", node.Name);
            WriteNumber(json, "load", node.Load);
            json.WriteString("detail", node.Detail);
        });
        json.WriteObjects("edges", network.Edges, edge =>
        {
            json.WriteString("from", edge.From);
            json.WriteString("to", edge.To);
            json.WriteString("label", edge.Label);
        });
        json.WriteEndObject();
    }

    static void WriteSeries(Utf8JsonWriter json, IEnumerable<Series> all)
    {
        json.WriteStartObject("series");
        foreach (Series series in all)
        {
            json.WriteStartObject(series.Name);
            json.WriteString("x_label", series.XLabel);
            WriteOnOneLine(json, "x", series.X);
            WriteOnOneLine(json, "y", series.Y);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    static void WriteOnOneLine(Utf8JsonWriter json, string name, double[] values)
    {
        IEnumerable<string> numbers = values.Select(value => value.ToString("R", CultureInfo.InvariantCulture));
        json.WritePropertyName(name);
        json.WriteRawValue($"[{string.Join(", ", numbers)}]");
    }

    static void WriteEngine(Utf8JsonWriter json, RunResult result, TimeScale time)
    {
        json.WriteStartObject("engine");
        json.WriteNumber("run_seconds", result.RunSeconds);
        json.WriteNumber("wait_seconds", result.Ranks.Average(rank => rank.WaitSeconds));
        WriteFigures(json, result.Figures);
        json.WriteNumber("vector_bits", RandomSequence.VectorBits);
        if (result.Partition is { } partition)
        {
            json.WriteStartObject("partition");
            json.WriteString("name", Names.Kebab(partition.Kind));
            json.WriteNumber("cut_links", partition.CutLinks);
            json.WriteNumber("cut_share", partition.CutShare);
            json.WriteNumber("imbalance", partition.Imbalance);
            WriteNumber(json, "least_lookahead", partition.LeastLookahead is { } ticks ? time.ToTime(ticks) : null);
            json.WriteEndObject();
        }

        if (result.Findings is { BearsOnAnswer: false }) WriteFindings(json, result, time);
        json.WriteObjects("per_rank", result.Ranks, rank =>
        {
            json.WriteString("host", rank.Host);
            json.WriteNumber("run_seconds", rank.RunSeconds);
            json.WriteNumber("wait_seconds", rank.WaitSeconds);
            json.WriteNumber("peak_memory_bytes", rank.PeakBytes);
            WriteFigures(json, rank.Figures);
        });
        json.WriteEndObject();
    }

    static void WriteFindings(Utf8JsonWriter json, RunResult result, TimeScale time)
    {
        json.WriteStartObject(result.Findings!.Name);
        result.Findings.WriteFields(json, result.Figures, time);
        json.WriteEndObject();
    }

    static void WriteFigures(Utf8JsonWriter json, Figures figures)
    {
        foreach (Figure figure in figures.Present) json.WriteNumber(figure.Name, figures[figure]);
        json.WriteNumber("efficiency", figures.Efficiency);
        json.WriteNumber("mean_rollback_length", figures.MeanRollbackLength);
    }

    static void WriteNode(Utf8JsonWriter json, Node node)
    {
        FlushIfFull(json);
        switch (node)
        {
            case NumberNode { Whole: { } whole }: json.WriteNumberValue(whole); break;
            case NumberNode number: json.WriteNumberValue(number.Value); break;
            case TextNode text: json.WriteStringValue(text.Value); break;
            case FlagNode flag: json.WriteBooleanValue(flag.Value); break;
            case ListNode list:
                json.WriteStartArray();
                foreach (Node item in list.Items) WriteNode(json, item);
                json.WriteEndArray();
                break;
            case TableNode table:
                json.WriteStartObject();
                foreach ((string key, Node value) in table.Entries)
                {
                    json.WritePropertyName(key);
                    WriteNode(json, value);
                }

                json.WriteEndObject();
                break;
        }
    }

    /// <summary>The writer would otherwise hold the whole result before any of it reaches the stream.</summary>
    static void FlushIfFull(Utf8JsonWriter json)
    {
        if (json.BytesPending > MostPendingBytes) json.Flush();
    }

    static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number) json.WriteNumber(name, number);
        else json.WriteNull(name);
    }
}
