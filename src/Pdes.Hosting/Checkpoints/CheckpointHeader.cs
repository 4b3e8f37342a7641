using Pdes.Data;
using Pdes.Hosting.Records;

namespace Pdes.Hosting.Checkpoints;

/// <summary>All that a run needs to go on, besides its state.</summary>
/// <param name="Scenario">Resolved, with its data files.</param>
sealed record CheckpointHeader(byte[] Scenario, RunOptions Options, RunMark Mark)
{
    public const int Format = 3;
    const string Magic = "Pdes.Mpi checkpoint";

    /// <summary>Where the sections of the ranks begin, counted from the first; none if rank 0 wrote it all.</summary>
    public long[] Sections { get; init; } = [];

    /// <summary>Tells a file with sections from all others.</summary>
    public Guid Id { get; init; }

    /// <summary>Null unless the run keeps records.</summary>
    public RecordsMark? Records { get; init; }

    /// <exception cref="InvalidDataException">It is of another format.</exception>
    public static CheckpointHeader Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        if (reader.NextMessagePackType != MessagePackType.String || reader.ReadString() != Magic)
            throw new InvalidDataException("it is not a checkpoint");
        int format = reader.ReadInt32();
        string? version = reader.ReadString();
        if (format is < Format2.Number or > Format)
            throw new InvalidDataException($"version {version} wrote it in format {format}, "
                + $"and this program reads formats {Format2.Number} to {Format}");

        bool isFormat2 = format == Format2.Number;
        byte[] scenario = isFormat2 ? Format2.MigrateScenario(reader.ReadByteArray()) : reader.ReadByteArray();
        RunOptions options = isFormat2 ? Format2.ReadOptions(ref reader) : StoredOptions.Read(ref reader);
        var mark = new RunMark(
            new StateForm(reader.ReadString()!),
            Time: reader.ReadInt64(),
            End: reader.ReadInt64(),
            Warmup: reader.ReadInt64(),
            PrecisionPasses: reader.ReadInt64());
        if (isFormat2) return new(scenario, options, mark);
        mark = mark with { Pilot = ReadPilot(ref reader), Shape = new(reader.ReadByteArray()) };
        return new(scenario, options, mark)
        {
            Sections = reader.ReadValues<long>(),
            Id = new(reader.ReadByteArray()),
            Records = RecordsMark.Read(ref reader),
        };
    }

    public byte[] Pack() => Packing.Pack((ref writer) =>
    {
        writer.Write(Magic);
        writer.Write(Format);
        writer.Write(BuildIdentity.Version);
        writer.Write(Scenario);
        StoredOptions.Write(Options, ref writer);
        writer.Write(Mark.State.Name);
        foreach (long value in (long[])[Mark.Time, Mark.End, Mark.Warmup, Mark.PrecisionPasses]) writer.Write(value);
        WritePilot(Mark.Pilot, ref writer);
        writer.Write(Mark.Shape?.Value);
        writer.WriteValues(Sections);
        writer.Write(Id.ToByteArray());
        RecordsMark.Write(Records, ref writer);
    });

    static PilotMark? ReadPilot(ref MessagePackReader reader)
    {
        if (reader.TryReadNil()) return null;
        return new(Length: reader.ReadDouble(), End: reader.ReadInt64())
        {
            HasSettled = reader.ReadBoolean(),
            Levels = reader.TryReadNil() ? null : reader.ReadValues<double>(),
        };
    }

    static void WritePilot(PilotMark? pilot, ref MessagePackWriter writer)
    {
        if (pilot is not null)
        {
            writer.Write(pilot.Length);
            writer.Write(pilot.End);
            writer.Write(pilot.HasSettled);
        }

        if (pilot?.Levels is { } levels) writer.WriteValues(levels);
        else writer.WriteNil();
    }
}
