namespace Pdes.TimeParallel;

/// <summary>
/// A source that starts on and then alternates between off and on. Its gaps run on the compressed time line:
/// a gap that an off period cuts goes on in the next on period. An arrival at the very end of an on period
/// still belongs to it.
/// </summary>
/// <param name="Bursts">Null for a source that is always on.</param>
public sealed record OnOffSource(Draws Gaps, (Draws On, Draws Off)? Bursts)
{
    /// <summary>The long-run arrivals per tick.</summary>
    public double Rate =>
        (Bursts is var (on, off) ? on.Duration.MeanTicks / (on.Duration.MeanTicks + off.Duration.MeanTicks) : 1) / Gaps.Duration.MeanTicks;
}

/// <summary>Successive draws of a duration from a stream that serves nothing else.</summary>
public readonly record struct Draws(Duration Duration, RandomStream Stream);
