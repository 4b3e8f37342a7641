namespace Pdes.Bursts;

/// <summary>All that a queue's future depends on.</summary>
sealed class QueueState(int kindCount, int clockCount, PacketRoom? packets)
{
    /// <summary>By kind, the sources that are on.</summary>
    public readonly int[] OnCounts = new int[kindCount];

    /// <summary>Of the sources that are not merely counted.</summary>
    public readonly SourceClocks Clocks = new(clockCount);

    /// <summary>Null if all arrivals are alike, so that the backlog says how many are present.</summary>
    public readonly PacketRoom? Packets = packets;

    /// <summary>When the server will have done all that it has accepted.</summary>
    public long FreeAt;

    /// <summary>The ticks between the cells of all Poisson sources together, on average.</summary>
    public double MeanCellGap;

    /// <summary>The same between two changes of period among the counted sources.</summary>
    public double MeanSwitchGap;

    [MethodImpl(AggressiveInlining)]
    public void CopyTo(QueueState other)
    {
        for (int kind = 0; kind < OnCounts.Length; kind++) other.OnCounts[kind] = OnCounts[kind];
        Clocks.CopyTo(other.Clocks);
        Packets?.CopyTo(other.Packets!);
        other.FreeAt = FreeAt;
        other.MeanCellGap = MeanCellGap;
        other.MeanSwitchGap = MeanSwitchGap;
    }
}
