namespace Pdes.TimeParallel;

/// <summary>
/// A queue that loses an arrival just if its wait would be too long. <c>splitting</c> then needs no LPs, and works out
/// the importance from the laws of the sources.
/// </summary>
public interface ISplittableQueue : IRelaxableQueue
{
    LossRule LossRuleOf(int source);
}

/// <param name="MostWait">In ticks.</param>
/// <param name="Lost">Counts the losses. Sources that share it must have the same longest wait.</param>
public readonly record struct LossRule(long MostWait, Tally Lost);
