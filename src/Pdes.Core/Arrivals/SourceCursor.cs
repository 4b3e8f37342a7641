namespace Pdes.Arrivals;

/// <summary>
/// A source's position at some time T: in the first on period that ends at or after T, and before its first
/// arrival at or after T. Times here are compressed, that is, with the off periods left out.
/// </summary>
/// <param name="Arrival">The compressed time of the next arrival.</param>
/// <param name="GapsDrawn">The gaps up to that arrival.</param>
/// <param name="Period">The index of the on period.</param>
/// <param name="OnSum">The compressed time at which it ends.</param>
/// <param name="OffSum">The off time before it, which turns compressed times into real ones.</param>
readonly record struct SourceCursor(long Arrival, long GapsDrawn, long Period, long OnSum, long OffSum)
{
    /// <summary>The real time of the next arrival or of the end of the on period, whichever is first.</summary>
    public long NextChange => Math.Min(Arrival, OnSum) + OffSum;

    public static SourceCursor AtStart(OnOffSource source)
    {
        long firstArrival = source.Gaps[0];
        long firstPeriodEnd = source.IsBursty ? source.Ons[0] : 2 * TimeScale.MaxTicks;
        return new(firstArrival, GapsDrawn: 1, Period: 0, OnSum: firstPeriodEnd, OffSum: 0);
    }
}
