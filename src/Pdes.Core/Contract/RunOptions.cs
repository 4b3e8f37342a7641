using MessagePack;
using Pdes.Engines.LpChannels;
using Pdes.Partitioning;

namespace Pdes.Contract;

/// <summary>How to run a scenario. What is null is chosen for the user, or is off.</summary>
sealed record RunOptions(Protocol Protocol = Protocol.Auto, PartitionKind? Partition = null)
{
    public int? Segments { get; init; }

    public int? MatchingStates { get; init; }

    /// <summary>
    /// False only in a run that was begun by release 0.1.0, which must go on with the states that it matched.
    /// </summary>
    public bool MayRegenerate { get; init; } = true;

    /// <summary>How many whole runs to make.</summary>
    public int? Repeat { get; init; }

    /// <summary>The fraction of its value that a metric's interval must come within, to end the run early.</summary>
    public double? Precision { get; init; }

    public string? PrecisionOf { get; init; }

    /// <summary>The ticks between samples of the metrics.</summary>
    public long? SampleEvery { get; init; }

    /// <summary>Gives <c>null-message</c> a channel on every line between LPs.</summary>
    public LineOptions? Lines { get; init; }

    public static RunOptions Read(ref MessagePackReader reader) => ReadFormat2(ref reader) with
    {
        MayRegenerate = reader.ReadBoolean(),
        Repeat = reader.ReadInt32() is > 0 and var repeat ? repeat : null,
    };

    /// <summary>The first options, which are all that checkpoint format 2 has.</summary>
    public static RunOptions ReadFormat2(ref MessagePackReader reader) =>
        new(Enum.Parse<Protocol>(reader.ReadString()!), reader.ReadString() is { } partition ? Enum.Parse<PartitionKind>(partition) : null)
        {
            Segments = reader.ReadInt32() is > 0 and var segments ? segments : null,
            MatchingStates = reader.ReadInt32() is > 0 and var states ? states : null,
            Precision = reader.ReadDouble() is > 0 and var precision ? precision : null,
            PrecisionOf = reader.ReadString(),
            SampleEvery = reader.ReadInt64() is > 0 and var every ? every : null,
            Lines = reader.ReadString() is { } policy ? new(Enum.Parse<NullPolicy>(policy), reader.ReadInt64()) : null,
        };

    /// <summary>Checkpoints hold this, so enums go by name.</summary>
    public void Write(ref MessagePackWriter writer)
    {
        writer.Write(Protocol.ToString());
        writer.Write(Partition?.ToString());
        writer.Write(Segments ?? 0);
        writer.Write(MatchingStates ?? 0);
        writer.Write(Precision ?? 0);
        writer.Write(PrecisionOf);
        writer.Write(SampleEvery ?? 0);
        writer.Write(Lines?.Policy.ToString());
        if (Lines is not null) writer.Write(Lines.Period);
        writer.Write(MayRegenerate);
        writer.Write(Repeat ?? 0);
    }
}
