namespace Pdes.Modeling;

/// <summary>
/// A constant or random whole number, such as a packet's bytes, drawn from a <see cref="RandomStream"/>.
/// </summary>
public sealed class Amount(Distribution distribution)
{
    static readonly TimeScale WholeUnits = new(1);

    readonly Sampler sampler = new(distribution, WholeUnits);

    public Distribution Distribution => distribution;

    /// <summary>No draw is smaller.</summary>
    public long Min => sampler.Min;

    /// <summary>No draw is larger; null if there is no such bound.</summary>
    public long? Max => distribution.Max is { } most ? WholeUnits.ToTicks(most) : null;

    internal ref readonly Sampler Sampler => ref sampler;
}
