using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Hosting.Input;

sealed record PackedTrace(string Path, TraceFacts Facts);

/// <summary>
/// What goes with a scenario to other ranks and into checkpoints: columns whole, and traces in outline.
/// </summary>
sealed class PackedData
{
    /// <summary>By the identity of their queries.</summary>
    public Dictionary<string, DataColumn> Columns { get; } = [];

    /// <inheritdoc cref="Columns"/>
    public Dictionary<string, PackedTrace> Traces { get; } = [];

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

        return data;
    }

    public static double[] ReadValues(ref MessagePackReader reader) =>
        MemoryMarshal.Cast<byte, double>(reader.ReadByteArray()).ToArray();

    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(Columns.Count);
        foreach ((string query, DataColumn column) in Columns)
        {
            writer.Write(query);
            writer.Write(MemoryMarshal.AsBytes(column.Values.AsSpan()));
            Write(column.Summary, ref writer);
        }

        writer.Write(Traces.Count);
        foreach ((string query, PackedTrace trace) in Traces)
        {
            writer.Write(query);
            writer.Write(trace.Path);
            Write(trace.Facts, ref writer);
        }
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
        return new(outline, summary, start, plainStart);
    }

    static void Write(TraceFacts facts, ref MessagePackWriter writer)
    {
        writer.Write(facts.Outline.Count);
        writer.Write(facts.Outline.First);
        writer.Write(facts.Outline.Last);
        writer.Write(facts.Outline.Hash);
        if (facts.Outline.LargestSize is { } size) writer.Write(size);
        else writer.WriteNil();
        Write(facts.Summary, ref writer);
        writer.Write(facts.Start);
        writer.Write(Decimals.Text(facts.PlainStart));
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
        var skipped = new SkippedRows[reader.ReadArrayHeader()];
        for (int index = 0; index < skipped.Length; index++)
        {
            SkipReason reason = Enum.Parse<SkipReason>(reader.ReadString()!);
            long count = reader.ReadInt64();
            skipped[index] = new(reason, count, MemoryMarshal.Cast<byte, long>(reader.ReadByteArray()).ToArray());
        }

        string[] notes = new string[reader.ReadArrayHeader()];
        for (int index = 0; index < notes.Length; index++) notes[index] = reader.ReadString()!;
        return summary with { IsInSeconds = isInSeconds, Skipped = skipped, Notes = notes };
    }

    static void Write(DataSummary summary, ref MessagePackWriter writer)
    {
        writer.Write(summary.File);
        writer.Write(summary.Column);
        writer.Write(summary.Rows);
        writer.Write(summary.Min);
        writer.Write(summary.Max);
        writer.Write(summary.IsInSeconds);
        writer.WriteArrayHeader(summary.Skipped.Count);
        foreach (SkippedRows skipped in summary.Skipped)
        {
            writer.Write(skipped.Reason.ToString());
            writer.Write(skipped.Count);
            writer.Write(MemoryMarshal.AsBytes(skipped.FirstLines.ToArray().AsSpan()));
        }

        writer.WriteArrayHeader(summary.Notes.Count);
        foreach (string note in summary.Notes) writer.Write(note);
    }
}
