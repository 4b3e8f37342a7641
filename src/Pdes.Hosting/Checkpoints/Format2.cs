using MessagePack;
using Pdes.Hosting.Input;

namespace Pdes.Hosting.Checkpoints;

/// <summary>The format of release 0.1.0, which does not say what was skipped of its data files.</summary>
static class Format2
{
    public const int Number = 2;

    const int SegmentsForPrecision = 10_000;

    public static byte[] MigrateScenario(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        Node resolved = Node.Read(ref reader);
        var data = new PackedData();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            ColumnQuery query = ReadQuery(ref reader);
            double[] values = PackedData.ReadValues(ref reader);
            data.Columns[query.Identity] =
                new(values, new(query.File, query.ColumnText, values.Length, values.Min(), values.Max()));
        }

        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            ColumnQuery query = ReadQuery(ref reader);
            string path = reader.ReadString()!;
            var outline = new TraceOutline(
                reader.ReadInt64(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadUInt64(), LargestSize: null);
            var summary = new DataSummary(query.File, query.ColumnText, outline.Count, outline.First, outline.Last);
            data.Traces[new TraceQuery(query).Identity] = new(path, new(outline, summary, Start: "0", PlainStart: 0));
        }

        return ScenarioLoader.Pack(resolved, data);
    }

    /// <summary>A run of segments goes on as it was cut, which with a precision was finer than today.</summary>
    public static RunOptions MigrateOptions(RunOptions options, RunMark mark) =>
        mark.Kind != StateKind.Segments ? options : options with
        {
            MayRegenerate = false,
            Segments = options.Segments ?? (options.Precision is null ? null : SegmentsForPrecision),
        };

    static ColumnQuery ReadQuery(ref MessagePackReader reader)
    {
        (string file, string column, string? mark) = (reader.ReadString()!, reader.ReadString()!, reader.ReadString());
        return new(file, [column]) { Hints = new() { DecimalMark = mark is [var given] ? given : null } };
    }
}
