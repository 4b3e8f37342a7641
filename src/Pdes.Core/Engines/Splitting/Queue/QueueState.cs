namespace Pdes.Engines.Splitting;

/// <summary>All that a queue's future depends on.</summary>
sealed class QueueState(int kindCount, int clockCount)
{
    /// <summary>By kind, the sources that are on.</summary>
    public readonly int[] OnCounts = new int[kindCount];

    /// <summary>Of the sources that are not merely counted.</summary>
    public readonly SourceClocks Clocks = new(clockCount);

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
        other.FreeAt = FreeAt;
        other.MeanCellGap = MeanCellGap;
        other.MeanSwitchGap = MeanSwitchGap;
    }
}
