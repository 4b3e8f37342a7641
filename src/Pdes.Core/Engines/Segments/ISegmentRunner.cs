namespace Pdes.Engines.Segments;

/// <param name="Ticks">The measured time.</param>
sealed record Segment(Ledger Ledger, long Ticks, long Events, Notice? Fault = null, StateWatch? Watch = null);

/// <summary>Runs one segment on this rank alone. Its outcome depends on its number and nothing else.</summary>
interface ISegmentRunner
{
    /// <summary>Null if it was given up.</summary>
    Segment? Run(long index, Quota quota);
}
