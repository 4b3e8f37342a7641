using Pdes.Data;
using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Partitioning;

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
            double[] values = reader.ReadValues<double>();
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

        return Packing.Join(ScenarioLoader.Pack(resolved, data));
    }

    public static RunOptions ReadOptions(ref MessagePackReader reader)
    {
        Protocol? protocol = Protocols.Named(Names.Kebab(reader.ReadString()!));
        PartitionKind? partition = reader.ReadString() is { } kind ? Enum.Parse<PartitionKind>(kind) : null;
        int? segments = reader.ReadInt32() is > 0 and var count ? count : null;
        int? states = reader.ReadInt32() is > 0 and var matched ? matched : null;
        var options = new RunOptions(Partition: partition)
        {
            Precision = reader.ReadDouble() is > 0 and var precision ? precision : null,
            PrecisionOf = reader.ReadString(),
            SampleEvery = reader.ReadInt64() is > 0 and var every ? every : null,
        };
        if (reader.ReadString() is { } policy)
            protocol = new LpChannelProtocol { Policy = Enum.Parse<NullPolicy>(policy), Period = reader.ReadInt64() };

        // A run of segments goes on as it was cut, which with a precision was finer than today.
        if (options.Precision is not null) segments ??= SegmentsForPrecision;
        return options with { Protocol = WithSegments(protocol, segments, states) };
    }

    static Protocol? WithSegments(Protocol? protocol, int? segments, int? states) => protocol switch
    {
        ReplicationsProtocol => new ReplicationsProtocol { Segments = segments },
        RecurrentStateProtocol =>
            new RecurrentStateProtocol { Segments = segments, MatchingStates = states, MayRegenerate = false },
        _ => protocol,
    };

    static ColumnQuery ReadQuery(ref MessagePackReader reader)
    {
        string file = reader.ReadString()!;
        string column = reader.ReadString()!;
        string? mark = reader.ReadString();
        return new(file, [column]) { Hints = new() { DecimalMark = mark is [var given] ? given : null } };
    }
}
