namespace Pdes.Engines.Splitting;

/// <summary>What a pilot may spend, in the unit of <see cref="SamplePath.Cost"/>.</summary>
/// <param name="RunTicks">The model time of the whole run.</param>
readonly record struct PilotBudget(long Most, double RunTicks)
{
    const double Least = 2e8, PerLevel = 5e7, ShareOfPlainRun = 0.25;

    /// <summary>
    /// A pilot earns more with each level that it reaches. Where that is slow, as with heavy tails, it stays a small
    /// part of what a plain run would cost.
    /// </summary>
    public long After(int levels, double plainCostPerTick) =>
        (long)Math.Min(Most, Least + PerLevel * levels + ShareOfPlainRun * plainCostPerTick * RunTicks);
}
