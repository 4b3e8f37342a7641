namespace Pdes.Modeling;

/// <summary>What an arrival of a fitted source asks of a queue: the units of room, and the ticks of a server.</summary>
/// <param name="size">That of its row, or 0, and so for its service and class.</param>
public delegate (long Units, long Ticks) FitDemand(int size, long serviceTicks, int label, ref RandomStream random);

/// <summary>The queue, served in order of arrival, at which a fitted source is held against its trace.</summary>
/// <param name="Capacity">In units, counting those in service; null if it loses nothing.</param>
public sealed record FitQueue(long? Capacity, FitDemand Demand)
{
    public int Servers { get; init; } = 1;

    /// <summary>Whether each unit leaves, and counts as lost, by itself, as the cells of a packet do.</summary>
    public bool CountsUnits { get; init; }

    /// <summary>
    /// Its load from all sources; null if one such source is all. The source is checked alone, at that load.
    /// </summary>
    public double? Load { get; init; }
}
