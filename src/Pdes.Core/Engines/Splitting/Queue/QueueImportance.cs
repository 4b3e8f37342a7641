using Pdes.Bursts;

namespace Pdes.Engines.Splitting;

/// <summary>
/// The importance of a queue's state, for reaching the end of the last of some bands of backlog. In each lower band
/// the worth of the sources passes over to what it is in the next, where fewer of them are let in.
/// </summary>
sealed class QueueImportance(Tilt[] bands)
{
    /// <summary>A stage ends after so many cells or ticks, in which the importance changes by a level or so.</summary>
    public int StageCells { get; } = bands.Min(band => band.StageCells);

    /// <inheritdoc cref="StageCells"/>
    public long StageTicks { get; } = bands.Min(band => band.StageTicks);

    [MethodImpl(AggressiveInlining)]
    public double Of(QueueState state, long now)
    {
        long backlog = Math.Clamp(state.FreeAt - now, 0, bands[^1].To);
        double ofBacklog = 0;
        int index = 0;
        for (; backlog > bands[index].To; index++) ofBacklog += bands[index].PerTick * bands[index].Width;

        Tilt band = bands[index];
        ofBacklog += band.PerTick * (backlog - band.From);
        double progress = (double)(backlog - band.From) / band.Width;
        if (index == bands.Length - 1) return ofBacklog + band.OfSources(state, now, progress);
        double ofSources = band.OfSources(state, now);
        return ofBacklog + ofSources + progress * (bands[index + 1].OfSources(state, now) - ofSources);
    }
}
