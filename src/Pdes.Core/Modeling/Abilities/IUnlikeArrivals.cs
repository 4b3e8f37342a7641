namespace Pdes.TimeParallel;

/// <summary>The <paramref name="Index"/>th arrival, from 0, of one of a queue's sources.</summary>
public readonly record struct ArrivalId(int Source, long Index);

/// <summary>Serves a queue whose arrivals differ, as packets do that bring several services of work at once.</summary>
public interface IUnlikeArrivals
{
    /// <summary>The most ticks of work that the queue accepts with one arrival.</summary>
    long LargestWork { get; }

    /// <summary>
    /// Does <see cref="IRelaxableQueue.Serve"/>. Simultaneous arrivals come in the order of their sources.
    /// What is offered and what is lost are counted in services.
    /// </summary>
    (Passage Passage, long Offered) Serve(
        long backlog, long from, long to, ReadOnlySpan<long> arrivals, ReadOnlySpan<ArrivalId> ids, Recorder recorder);
}
