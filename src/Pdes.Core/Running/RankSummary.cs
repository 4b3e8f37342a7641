namespace Pdes.Running;

/// <summary>What each rank tells rank 0 at the end of a run.</summary>
sealed record RankSummary(
    string Host, double RunSeconds, double WaitSeconds, long PeakBytes, Figures Figures, Notice? Fault)
{
    /// <summary>Null unless it shared LPs with other ranks.</summary>
    public Spending? Spending { get; init; }

    public static RankSummary Here(double runSeconds, double waitSeconds, Figures figures, Notice? fault = null) =>
        new(Environment.MachineName, runSeconds, waitSeconds, Footprint.PeakBytes, figures, fault);

    public static RankSummary Idle() => Here(0, 0, new());

    public byte[] Pack(Ledger ledger) => Packing.Pack((ref writer) =>
    {
        writer.Write(Host);
        writer.Write(RunSeconds);
        writer.Write(WaitSeconds);
        writer.Write(PeakBytes);
        Figures.Write(ref writer);
        writer.Write(Fault is not null);
        if (Fault is not null) Transcript.Write(Fault, ref writer);
        writer.Write(Spending is not null);
        if (Spending is not null)
        {
            writer.Write(Spending.MessageSeconds);
            writer.Write(Spending.ExtraSeconds);
            writer.Write(Spending.ImbalanceSeconds);
        }

        ledger.Write(ref writer);
        if (ledger.Fingerprints is null) return;
        foreach (((long time, int process), ulong hash) in ledger.Fingerprints)
        {
            writer.Write(time);
            writer.Write(process);
            writer.Write(hash);
        }
    });

    /// <summary>Reads a summary, and adds the rank's tallies to <paramref name="total"/>.</summary>
    public static RankSummary Unpack(byte[] message, Ledger total)
    {
        var reader = new MessagePackReader(message);
        var summary = new RankSummary(
            Host: reader.ReadString()!,
            RunSeconds: reader.ReadDouble(),
            WaitSeconds: reader.ReadDouble(),
            PeakBytes: reader.ReadInt64(),
            Figures: Figures.Read(ref reader),
            Fault: reader.ReadBoolean() ? Transcript.Read(NoticeKind.Fault, ref reader) : null)
        {
            Spending = reader.ReadBoolean() ? new(reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble()) : null,
        };
        total.Absorb(ref reader);
        while (!reader.End) total.AddFingerprint(reader.ReadInt64(), reader.ReadInt32(), reader.ReadUInt64());
        return summary;
    }
}
