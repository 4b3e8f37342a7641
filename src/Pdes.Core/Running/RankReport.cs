using MessagePack;
using Pdes.Kernel;
using Pdes.Statistics;
using Pdes.Transport;

namespace Pdes.Running;

/// <summary>What each rank tells rank 0 at the end of a run.</summary>
sealed record RankReport(string Host, double RunSeconds, double WaitSeconds, long PeakBytes, Figures Figures, Fault? Fault)
{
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

        writer.Write(Fault?.Message);
        if (Fault is { At: var at })
        {
            writer.Write(at.Time);
            writer.Write(at.Order);
            writer.Write(at.Sequence);
        }

        ledger.Write(ref writer);
    });

    /// <summary>Reads a report, and adds the rank's tallies to <paramref name="total"/>.</summary>
    public static RankReport Unpack(byte[] message, Ledger total)
    {
        var reader = new MessagePackReader(message);
        var report = new RankReport(reader.ReadString()!, reader.ReadDouble(), reader.ReadDouble(), reader.ReadInt64(), new Figures(), null);
        for (int left = reader.ReadMapHeader(); left > 0; left--) report.Figures[(Figure)reader.ReadInt32()] = reader.ReadInt64();
        if (reader.ReadString() is { } fault)
            report = report with { Fault = new(new() { Time = reader.ReadInt64(), Order = reader.ReadUInt64(), Sequence = reader.ReadUInt32() }, fault) };
        total.Absorb(ref reader);
        return report;
    }
}
