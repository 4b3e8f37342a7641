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
    delegate T EntryReader<T>(ref MessagePackReader reader);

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
        ReadInto(data.Columns, ReadColumn, ref reader);
        ReadInto(data.Traces, ReadTrace, ref reader);
        ReadInto(data.Tables, ReadTable, ref reader);
        ReadInto(data.Graphs, ReadGraph, ref reader);
        return data;
    }

    /// <summary>What <see cref="Read"/> reads, with each file's data in a part of its own.</summary>
    public IEnumerable<byte[]> Pack() => PartsOf(Columns, Write)
        .Concat(PartsOf(Traces, Write))
        .Concat(PartsOf(Tables, Write))
        .Concat(PartsOf(Graphs, Write));

    static void ReadInto<T>(Dictionary<string, T> entries, EntryReader<T> read, ref MessagePackReader reader)
    {
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            string query = reader.ReadString()!;
            entries[query] = read(ref reader);
        }
    }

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

    static DataColumn ReadColumn(ref MessagePackReader reader) =>
        new(reader.ReadValues<double>(), ReadSummary(ref reader));

    static void Write(DataColumn column, ref MessagePackWriter writer)
    {
        writer.WriteValues(column.Values);
        Write(column.Summary, ref writer);
    }

    static TableCells ReadTable(ref MessagePackReader reader)
    {
        string path = reader.ReadString()!;
        List<long> lines = [.. reader.ReadValues<long>()];
        var columns = new ColumnCells[reader.ReadArrayHeader()];
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = new()
            {
                Wholes = [.. reader.ReadValues<long>()],
                Numbers = [.. reader.ReadValues<double>()],
                Texts = reader.ReadTexts(),
            };
        }

        return new(path, lines, columns, ReadSummary(ref reader));
    }

    static void Write(TableCells table, ref MessagePackWriter writer)
    {
        writer.Write(table.Path);
        writer.WriteValues(CollectionsMarshal.AsSpan(table.Lines));
        writer.WriteArrayHeader(table.Columns.Length);
        foreach (ColumnCells column in table.Columns)
        {
            writer.WriteValues(CollectionsMarshal.AsSpan(column.Wholes));
            writer.WriteValues(CollectionsMarshal.AsSpan(column.Numbers));
            writer.WriteTexts(column.Texts);
        }

        Write(table.Summary, ref writer);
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

    static PackedTrace ReadTrace(ref MessagePackReader reader)
    {
        string path = reader.ReadString()!;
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
        List<string> classes = reader.ReadTexts();
        outline = outline with { Services = services, HasClasses = classes.Count > 0 };
        return new(path, new(outline, summary, start, plainStart) { Classes = classes });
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

        writer.WriteTexts(facts.Classes);
    }

    static DataSummary ReadSummary(ref MessagePackReader reader)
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
            skipped[index] = new(reason, count, reader.ReadValues<long>());
        }

        List<string> notes = reader.ReadTexts();
        return summary with { IsInSeconds = isInSeconds, Contents = contents, Skipped = skipped, Notes = notes };
    }

    static void Write(DataSummary summary, ref MessagePackWriter writer)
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
            writer.WriteValues(skipped.FirstLines.ToArray());
        }

        writer.WriteTexts(summary.Notes);
    }
}
