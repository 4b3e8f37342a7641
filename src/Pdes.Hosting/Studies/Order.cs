namespace Pdes.Hosting.Studies;

/// <summary>A run that has been checked, and that any rank can make.</summary>
/// <param name="Name">That of its files in the output folder.</param>
/// <param name="Parts">Of its packed scenario.</param>
sealed record PlannedRun(ulong Name, byte[][] Parts, RunOptions Options)
{
    /// <summary>Equal for runs that can share a pass over their arrivals; null for one that cannot.</summary>
    public ulong? Family { get; init; }

    /// <summary>See <see cref="Study.Run"/>.</summary>
    public int? TimedOn { get; init; }

    public static void Write(RunOptions options, ref MessagePackWriter writer)
    {
        StoredOptions.Write(options, ref writer);
        writer.Write(options.Bound?.Value ?? double.NaN);
        writer.Write(options.Bound is { IsUpper: true });
        writer.Write(options.KeepsBatches);
    }

    public static RunOptions ReadOptions(ref MessagePackReader reader)
    {
        RunOptions options = StoredOptions.Read(ref reader);
        var bound = new Bound(reader.ReadDouble(), reader.ReadBoolean());
        return options with { Bound = double.IsNaN(bound.Value) ? null : bound, KeepsBatches = reader.ReadBoolean() };
    }
}

/// <summary>The runs that rank 0 asks for at one time.</summary>
/// <param name="MayGiveUp">Whether a run that the model gives up is an outcome, and not the end of the study.</param>
sealed record Order(PlannedRun[] Runs, bool MayGiveUp)
{
    /// <summary>On rank 0, an instance of the one run's model that need not be made again.</summary>
    public Scenario? Ready { get; init; }

    public static Order Unpack(byte[] packed)
    {
        var reader = new MessagePackReader(packed);
        bool mayGiveUp = reader.ReadBoolean();
        List<byte[]> known = [];
        List<PlannedRun> runs = [];
        while (!reader.End)
        {
            byte[][] parts = new byte[reader.ReadInt32()][];
            for (int part = 0; part < parts.Length; part++)
            {
                int number = reader.ReadInt32();
                if (number == known.Count) known.Add(reader.ReadByteArray());
                parts[part] = known[number];
            }

            runs.Add(new(reader.ReadUInt64(), parts, PlannedRun.ReadOptions(ref reader))
            {
                Family = reader.ReadUInt64() is > 0 and var family ? family : null,
                TimedOn = reader.ReadInt32() is > 0 and var ranks ? ranks : null,
            });
        }

        return new([.. runs], mayGiveUp);
    }

    /// <summary>A part travels once, and after that only its number.</summary>
    public byte[] Pack() => Packing.Pack((ref writer) =>
    {
        var numbers = new Dictionary<byte[], int>();
        writer.Write(MayGiveUp);
        foreach (PlannedRun run in Runs)
        {
            writer.Write(run.Parts.Length);
            foreach (byte[] part in run.Parts)
            {
                bool isNew = numbers.TryAdd(part, numbers.Count);
                writer.Write(numbers[part]);
                if (isNew) writer.Write(part);
            }

            writer.Write(run.Name);
            PlannedRun.Write(run.Options, ref writer);
            writer.Write(run.Family ?? 0);
            writer.Write(run.TimedOn ?? 0);
        }
    });
}
