namespace Pdes.TimeParallel;

/// <summary>
/// A model that is one finite queue with a constant service time, fed by independent sources. Its whole
/// state is its backlog, the unfinished work in ticks, so relaxation can split its run in time.
/// </summary>
public interface IRelaxableQueue
{
    IReadOnlyList<OnOffSource> Sources { get; }

    /// <summary>The ticks that the ranks share out at a time; null to have it chosen.</summary>
    long? Interval { get; }

    long ServiceTicks { get; }

    /// <summary>The backlog of a full queue.</summary>
    long MaxBacklog { get; }

    /// <summary>If not null, it serves the arrivals in place of <see cref="Serve"/>.</summary>
    IUnlikeArrivals? UnlikeArrivals => null;

    /// <summary>
    /// Takes the queue from <paramref name="from"/> to <paramref name="to"/> through the ordered arrivals between
    /// them. It may be asked for one stretch several times, so all its effects must go through the recorder.
    /// </summary>
    Passage Serve(long backlog, long from, long to, ReadOnlySpan<long> arrivals, Recorder recorder);
}

/// <summary>The backlog at the end of a stretch, and the arrivals lost in it.</summary>
public readonly record struct Passage(long Backlog, long Lost);

/// <summary>Takes the statistics of one stretch of time, in a way that a later pass can take back.</summary>
public readonly ref struct Recorder
{
    readonly Ledger ledger;
    readonly long time;
    readonly bool retracts;

    internal Recorder(Ledger ledger, long time, bool retracts = false) =>
        (this.ledger, this.time, this.retracts) = (ledger, time, retracts);

    /// <inheritdoc cref="Context{TMessage}.Add(Tally, Int128)"/>
    [MethodImpl(AggressiveInlining)]
    public void Add(Tally tally, Int128 amount) => ledger.Add(tally, time, retracts ? -amount : amount);

    /// <summary>Counts a value in a histogram, unless the warm-up is still on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Count(Histogram histogram, long value) => ledger.Count(histogram, time, value, retracts ? -1 : 1);

    /// <summary>
    /// What <see cref="Context{TMessage}.Digest(long)"/> does in LP <paramref name="process"/> at time
    /// <paramref name="at"/>.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Digest(int process, long at, long outcome)
    {
        ulong hash = Ledger.Hash(process, at, outcome);
        ledger.Outcomes += retracts ? 0 - hash : hash;
    }
}
