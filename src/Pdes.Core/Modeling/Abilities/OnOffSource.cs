namespace Pdes.TimeParallel;

/// <summary>
/// A source that starts on and then alternates between off and on. Its gaps run on the compressed time line:
/// a gap that an off period cuts goes on in the next on period. An arrival at the very end of an on period
/// still belongs to it.
/// </summary>
public sealed class OnOffSource
{
    /// <summary>A source that is always on.</summary>
    public OnOffSource(RandomSequence gaps) => Gaps = gaps;

    public OnOffSource(RandomSequence gaps, RandomSequence ons, RandomSequence offs)
    {
        (Gaps, Ons, Offs) = (gaps, ons, offs);
        IsBursty = true;
    }

    public RandomSequence Gaps { get; }

    /// <summary>Whether it has <see cref="Ons"/> and <see cref="Offs"/>.</summary>
    public bool IsBursty { get; }

    public RandomSequence Ons { get; }

    public RandomSequence Offs { get; }

    /// <summary>The long-run arrivals per tick.</summary>
    public double Rate => (IsBursty ? Ons.MeanTicks / (Ons.MeanTicks + Offs.MeanTicks) : 1) / Gaps.MeanTicks;
}
