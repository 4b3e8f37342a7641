namespace Pdes.Arrivals;

/// <summary>The ordered arrivals in [<paramref name="from"/>, <paramref name="to"/>).</summary>
/// <param name="ids">Empty unless the queue tells arrivals apart.</param>
readonly ref struct ArrivalBlock(long from, long to, ReadOnlySpan<long> times, ReadOnlySpan<ArrivalId> ids)
{
    readonly ReadOnlySpan<ArrivalId> ids = ids;

    public ReadOnlySpan<long> Times { get; } = times;

    [MethodImpl(AggressiveInlining)]
    public (Passage Passage, long Offered) OfferTo(IRelaxableQueue queue, long backlog, Recorder recorder) =>
        queue.UnlikeArrivals is { } unlike
        ? unlike.Serve(backlog, from, to, Times, ids, recorder)
        : (queue.Serve(backlog, from, to, Times, recorder), Times.Length);
}
