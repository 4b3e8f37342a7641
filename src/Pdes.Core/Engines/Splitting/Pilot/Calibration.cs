namespace Pdes.Engines.Splitting;

/// <summary>Why an aim is split, or is left to plain simulation.</summary>
enum Verdict
{
    Split,
    NotRare,
    GainsLittle,
    NeverSeen,
    Unsettled,
    Stopped,
}

/// <summary>What a pilot has found out about an aim. Costs are those of <see cref="SamplePath.Cost"/>.</summary>
sealed record Calibration(Aim Aim, Verdict Verdict)
{
    /// <summary>The ticks after which a path has forgotten its start.</summary>
    public long Warmup { get; init; }

    public double PlainCostPerTick { get; init; }

    /// <summary>Those reached, even if the aim is not split.</summary>
    public Levels Levels { get; init; } = Levels.None;

    /// <summary>The tallies that splitting estimates, the rarest first.</summary>
    public Tally[] Tallies { get; init; } = [];

    /// <summary>Of a main path with its retrials.</summary>
    public double CostPerTick { get; init; }

    /// <summary>How long a main path must be to give the rarest tally a relative error of 1.</summary>
    public double TicksPerSighting { get; init; }

    /// <summary>The size of the episode that a typical unit of that tally belongs to.</summary>
    public double EpisodeSize { get; init; }

    /// <summary>How many times as long plain simulation would take for the same interval.</summary>
    /// <param name="rate">Of the rarest tally, per tick.</param>
    /// <param name="costPerSighting">The cost of a run, times the square of its relative error.</param>
    public double GainAt(double rate, double costPerSighting) =>
        PlainCostPerTick * EpisodeSize / rate / costPerSighting;
}
