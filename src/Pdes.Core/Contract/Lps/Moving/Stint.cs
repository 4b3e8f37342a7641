namespace Pdes.Contract;

/// <summary>A part of a run with one protocol and one number of ranks.</summary>
/// <param name="From">The model time at which it began, in ticks.</param>
/// <param name="Arrangement">The one that it began with.</param>
sealed record Stint(long From, Arrangement Arrangement)
{
    /// <summary>Its wall time.</summary>
    public double Seconds { get; init; }
}
