namespace Pdes.TimeParallel;

/// <summary>
/// A queue of which several sizes can take one stream of arrivals together, so that a sweep generates it once.
/// </summary>
public interface ISizableQueue : IRelaxableQueue
{
    const int MostSizes = 8;

    /// <summary>The scenario key that sets the size, and has no effect on the arrivals.</summary>
    string SizeKey { get; }

    /// <summary>
    /// Does <see cref="IRelaxableQueue.Serve"/> for each of <paramref name="sizes"/>, which differ from this model in
    /// that key alone.
    /// </summary>
    void ServeSizes(
        ReadOnlySpan<Model> sizes, Span<long> backlogs, long from, long to, ReadOnlySpan<long> arrivals,
        Recorders recorders);
}

/// <summary>A recorder for each size.</summary>
public readonly ref struct Recorders
{
    readonly Ledger[] ledgers;
    readonly long time;

    internal Recorders(Ledger[] ledgers, long time) => (this.ledgers, this.time) = (ledgers, time);

    public Recorder this[int size]
    {
        [MethodImpl(AggressiveInlining)]
        get => new(ledgers[size], time);
    }
}
