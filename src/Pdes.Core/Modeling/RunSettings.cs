namespace Pdes.Modeling;

/// <summary>The scenario keys that every model shares, with times in ticks.</summary>
sealed record RunSettings(long Seed, TimeScale Time, long Warmup, long End)
{
    public long ScenarioSeed { get; init; } = Seed;

    /// <summary>If given, it ends the run in place of <see cref="End"/>.</summary>
    public long? EndArrivals { get; init; }

    public bool ChoosesWarmup { get; init; }

    /// <summary>
    /// Whether the scenario has no end of its own, so that <see cref="End"/> is when its replay is over.
    /// </summary>
    public bool FindsEnd { get; init; }

    /// <summary>The longest mean of the model's durations, which gives its scale of time.</summary>
    public double LongestMean { get; init; }

    /// <summary>Whether every digest and tally is also kept by LP and time.</summary>
    public bool KeepsFingerprints { get; init; }

    public bool HasTraces { get; init; }

    public bool PairsStreams { get; init; }

    /// <summary>Whether estimates keep their batches, for the difference to another run.</summary>
    public bool KeepsBatches { get; init; }

    /// <summary>Whether the metrics of each repeated run are kept, beside those of all.</summary>
    public bool KeepsEachRun { get; init; }

    /// <summary>The key of a duration of infinite variance; null if none matters.</summary>
    public string? HeavyTail { get; init; }

    /// <summary>Whether each replication begins with a warm-up that the pilot found too short.</summary>
    public bool IsUnsettled { get; init; }

    /// <summary>Whether whole runs are repeated, so that no steady state is sought.</summary>
    public bool IsRepeated { get; init; }

    /// <summary>Whether this is a pilot or a segment, of which no intervals are reported.</summary>
    public bool IsPreliminary { get; init; }

    public int? SoughtEvent { get; init; }

    public bool IsWatched { get; init; }

    public IReadOnlyList<int>? StartState { get; init; }
}
