namespace Pdes.Running;

/// <summary>A run's options as checkpoints hold them, and as they travel between ranks.</summary>
static class StoredOptions
{
    public static void Write(RunOptions options, ref MessagePackWriter writer)
    {
        writer.Write(options.Protocol?.StoredName ?? Protocols.Auto);
        options.Protocol?.WriteOptions(ref writer);
        writer.Write(options.Partition?.ToString());
        writer.Write(options.Precision ?? 0);
        writer.Write(options.PrecisionOf);
        writer.Write(options.SampleEvery ?? 0);
        writer.Write(options.Rebalances);
    }

    public static RunOptions Read(ref MessagePackReader reader) => new()
    {
        Protocol = Protocols.Named(reader.ReadString()!)?.ReadOptions(ref reader),
        Partition = reader.ReadString() is { } partition ? Enum.Parse<PartitionKind>(partition) : null,
        Precision = reader.ReadDouble() is > 0 and var precision ? precision : null,
        PrecisionOf = reader.ReadString(),
        SampleEvery = reader.ReadInt64() is > 0 and var every ? every : null,
        Rebalances = reader.ReadBoolean(),
    };
}
