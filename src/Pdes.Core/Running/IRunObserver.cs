namespace Pdes.Running;

/// <param name="Position">How far the run is on the way to <paramref name="Extent"/>: in ticks, or in segments.</param>
/// <param name="Width">With a precision goal, the present width of the interval as a fraction of the value.</param>
readonly record struct RunProgress(long Position, long Extent, bool CountsSegments, double? Width);

/// <summary>The world outside a run. Nothing it does can change the answer up to the time reached.</summary>
interface IRunObserver
{
    /// <summary>If true on any rank, all stop at one model time.</summary>
    bool WantsStop { get; }

    void Planned(RunPlan plan)
    {
    }

    void Progressed(RunProgress progress)
    {
    }

    /// <summary>On rank 0.</summary>
    void Sampled(Sample sample)
    {
    }

    /// <summary>On rank 0, a line that a handler printed.</summary>
    void Printed(string line)
    {
    }
}
