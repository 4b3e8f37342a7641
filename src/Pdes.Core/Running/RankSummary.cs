using MessagePack;
using Pdes.Contract;
using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>What each rank tells rank 0 at the end of a run.</summary>
sealed record RankSummary(string Host, double RunSeconds, double WaitSeconds, long PeakBytes, Figures Figures, Notice? Fault)
{
    public static RankSummary Idle() => new(Environment.MachineName, 0, 0, Footprint.PeakBytes, new(), null);

    public byte[] Pack(Ledger ledger) => Packing.Pack((ref writer) =>
    {
        writer.Write(Host);
        writer.Write(RunSeconds);
        writer.Write(WaitSeconds);
        writer.Write(PeakBytes);
        writer.WriteMapHeader(Figures.Present.Count());
        foreach (Figure figure in Figures.Present)
        {
            writer.Write((int)figure);
            writer.Write(Figures[figure]);
        }

        writer.Write(Fault is not null);
        if (Fault is not null) Transcript.Write([Fault], ref writer);
        ledger.Write(ref writer);
        if (ledger.Fingerprints is null) return;
        foreach (((long time, int process), ulong hash) in ledger.Fingerprints)
        {
            writer.Write(time);
            writer.Write(process);
            writer.Write(hash);
        }
    });

    /// <summary>Reads a report, and adds the rank's tallies to <paramref name="total"/>.</summary>
    public static RankSummary Unpack(byte[] message, Ledger total)
    {
        var reader = new MessagePackReader(message);
        var report = new RankSummary(reader.ReadString()!, reader.ReadDouble(), reader.ReadDouble(), reader.ReadInt64(), new Figures(), null);
        for (int left = reader.ReadMapHeader(); left > 0; left--) report.Figures[(Figure)reader.ReadInt32()] = reader.ReadInt64();
        if (reader.ReadBoolean()) report = report with { Fault = Transcript.Read(NoticeKind.Fault, ref reader) };
        total.Absorb(ref reader);
        while (!reader.End) total.AddFingerprint(reader.ReadInt64(), reader.ReadInt32(), reader.ReadUInt64());
        return report;
    }
}
