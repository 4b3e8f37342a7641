using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Data;

sealed record PackedTrace(string Path, TraceFacts Facts);

sealed record PackedGraph(string Path, GraphFacts Facts);

/// <summary>
/// What goes with a scenario to other ranks and into checkpoints: columns and tables whole, and traces and graphs in
/// outline.
/// </summary>
sealed class PackedData
{
    delegate void EntryWriter<T>(T entry, ref MessagePackWriter writer);

    /// <summary>By the identity of their queries.</summary>
    public Dictionary<string, DataColumn> Columns { get; } = [];

    /// <inheritdoc cref="Columns"/>
    public Dictionary<string, PackedTrace> Traces { get; } = [];

    /// <inheritdoc cref="Columns"/>
    public Dictionary<string, TableCells> Tables { get; } = [];

    /// <inheritdoc cref="Columns"/>
    public Dictionary<string, PackedGraph> Graphs { get; } = [];

    public static PackedData Read(ref MessagePackReader reader)
    {
        var data = new PackedData();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string query = reader.ReadString()!;
            data.Columns[query] = new(ReadValues(ref reader), ReadSummary(ref reader));
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string query = reader.ReadString()!;
            data.Traces[query] = new(Path: reader.ReadString()!, ReadFacts(ref reader));
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string query = reader.ReadString()!;
            data.Tables[query] = PackedTables.Read(ref reader);
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string query = reader.ReadString()!;
            data.Graphs[query] = ReadGraph(ref reader);
        }

        return data;
    }

    public static double[] ReadValues(ref MessagePackReader reader) =>
        MemoryMarshal.Cast<byte, double>(reader.ReadByteArray()).ToArray();

    /// <summary>What <see cref="Read"/> reads, with each file's data in a part of its own.</summary>
    public IEnumerable<byte[]> Pack() => PartsOf(Columns, Write)
        .Concat(PartsOf(Traces, Write))
        .Concat(PartsOf(Tables, PackedTables.Write))
        .Concat(PartsOf(Graphs, Write));

    static IEnumerable<byte[]> PartsOf<T>(Dictionary<string, T> entries, EntryWriter<T> write)
    {
        yield return Packing.Pack((ref writer) => writer.Write(entries.Count));
        foreach ((string query, T entry) in entries)
        {
            yield return Packing.Pack((ref writer) =>
            {
                writer.Write(query);
                write(entry, ref writer);
            });
        }
    }

    static void Write(DataColumn column, ref MessagePackWriter writer)
    {
        writer.Write(MemoryMarshal.AsBytes(column.Values.AsSpan()));
        Write(column.Summary, ref writer);
    }

    static PackedGraph ReadGraph(ref MessagePackReader reader)
    {
        string path = reader.ReadString()!;
        var outline = new GraphOutline(
            Nodes: reader.ReadInt32(),
            Arcs: reader.ReadInt64(),
            Letters: reader.ReadInt64(),
            HasWeights: reader.ReadBoolean(),
            Hash: reader.ReadUInt64());
        return new(path, new(outline, ReadSummary(ref reader)));
    }

    static void Write(PackedGraph graph, ref MessagePackWriter writer)
    {
        GraphOutline outline = graph.Facts.Outline;
        writer.Write(graph.Path);
        writer.Write(outline.Nodes);
        writer.Write(outline.Arcs);
        writer.Write(outline.Letters);
        writer.Write(outline.HasWeights);
        writer.Write(outline.Hash);
        Write(graph.Facts.Summary, ref writer);
    }

    static TraceFacts ReadFacts(ref MessagePackReader reader)
    {
        var outline = new TraceOutline(
            Count: reader.ReadInt64(),
            First: reader.ReadDouble(),
            Last: reader.ReadDouble(),
            Hash: reader.ReadUInt64(),
            LargestSize: reader.TryReadNil() ? null : reader.ReadInt32());
        DataSummary summary = ReadSummary(ref reader);
        string start = reader.ReadString()!;
        decimal plainStart = Decimals.Parse(reader.ReadString()!) ?? 0;
        ServiceOutline? services = reader.TryReadNil() ? null : new(reader.ReadDouble(), Mean: reader.ReadDouble());
        List<string> classes = PackedTables.ReadTexts(ref reader);
        outline = outline with { Services = services, HasClasses = classes.Count > 0 };
        return new(outline, summary, start, plainStart) { Classes = classes };
    }

    static void Write(PackedTrace trace, ref MessagePackWriter writer)
    {
        TraceFacts facts = trace.Facts;
        writer.Write(trace.Path);
        writer.Write(facts.Outline.Count);
        writer.Write(facts.Outline.First);
        writer.Write(facts.Outline.Last);
        writer.Write(facts.Outline.Hash);
        if (facts.Outline.LargestSize is { } size) writer.Write(size);
        else writer.WriteNil();
        Write(facts.Summary, ref writer);
        writer.Write(facts.Start);
        writer.Write(Decimals.Text(facts.PlainStart));
        if (facts.Outline.Services is { } services)
        {
            writer.Write(services.Least);
            writer.Write(services.Mean);
        }
        else
        {
            writer.WriteNil();
        }

        PackedTables.WriteTexts(facts.Classes, ref writer);
    }

    public static DataSummary ReadSummary(ref MessagePackReader reader)
    {
        var summary = new DataSummary(
            File: reader.ReadString()!,
            Column: reader.ReadString(),
            Rows: reader.ReadInt64(),
            Min: reader.ReadDouble(),
            Max: reader.ReadDouble());
        bool isInSeconds = reader.ReadBoolean();
        string? contents = reader.ReadString();
        var skipped = new SkippedRows[reader.ReadArrayHeader()];
        for (int index = 0; index < skipped.Length; index++)
        {
            SkipReason reason = Enum.Parse<SkipReason>(reader.ReadString()!);
            long count = reader.ReadInt64();
            skipped[index] = new(reason, count, MemoryMarshal.Cast<byte, long>(reader.ReadByteArray()).ToArray());
        }

        List<string> notes = PackedTables.ReadTexts(ref reader);
        return summary with { IsInSeconds = isInSeconds, Contents = contents, Skipped = skipped, Notes = notes };
    }

    public static void Write(DataSummary summary, ref MessagePackWriter writer)
    {
        writer.Write(summary.File);
        writer.Write(summary.Column);
        writer.Write(summary.Rows);
        writer.Write(summary.Min);
        writer.Write(summary.Max);
        writer.Write(summary.IsInSeconds);
        writer.Write(summary.Contents);
        writer.WriteArrayHeader(summary.Skipped.Count);
        foreach (SkippedRows skipped in summary.Skipped)
        {
            writer.Write(skipped.Reason.ToString());
            writer.Write(skipped.Count);
            writer.Write(MemoryMarshal.AsBytes(skipped.FirstLines.ToArray().AsSpan()));
        }

        PackedTables.WriteTexts(summary.Notes, ref writer);
    }
}
