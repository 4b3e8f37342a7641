using MessagePack;

namespace Pdes.Hosting.Checkpoints;

/// <summary>All that a run needs to go on, besides its state.</summary>
/// <param name="Scenario">Resolved, with its data files.</param>
sealed record CheckpointHeader(byte[] Scenario, RunOptions Options, RunMark Mark)
{
    public const int Format = 3;
    const string Magic = "Pdes.Mpi checkpoint";

    /// <exception cref="InvalidDataException">It is of another format.</exception>
    public static CheckpointHeader Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        if (reader.NextMessagePackType != MessagePackType.String || reader.ReadString() != Magic) throw new InvalidDataException("it is not a checkpoint");
        (int format, string? version) = (reader.ReadInt32(), reader.ReadString());
        if (format is < Format2.Number or > Format)
            throw new InvalidDataException($"version {version} wrote it in format {format}, "
                + $"and this program reads formats {Format2.Number} to {Format}");

        byte[] scenario = format == Format2.Number
            ? Format2.MigrateScenario(reader.ReadByteArray())
            : reader.ReadByteArray();
        RunOptions options = RunOptions.Read(ref reader);
        var mark = new RunMark(
            Enum.Parse<StateKind>(reader.ReadString()!),
            Time: reader.ReadInt64(),
            End: reader.ReadInt64(),
            Warmup: reader.ReadInt64(),
            PrecisionPasses: reader.ReadInt64());
        return new(scenario, options, mark);
    }

    public byte[] Pack() => Packing.Pack((ref writer) =>
    {
        writer.Write(Magic);
        writer.Write(Format);
        writer.Write(Simulator.Version);
        writer.Write(Scenario);
        Options.Write(ref writer);
        writer.Write(Mark.Kind.ToString());
        foreach (long value in (long[])[Mark.Time, Mark.End, Mark.Warmup, Mark.PrecisionPasses]) writer.Write(value);
    });
}
