namespace Pdes.Kernel;

/// <summary>A way for the ranks to learn that all the parcels sent before a drain have arrived.</summary>
abstract class Transit
{
    /// <summary>
    /// Up to so many ranks, a marker to each is hardly more messages than a reduction, and is quicker.
    /// </summary>
    public const int MostRanksForMarkers = 8;

    /// <summary>Another rank has begun to drain, and waits for this one.</summary>
    public bool IsRequested { get; protected set; }

    /// <summary>Those that this rank has begun. It may wrap.</summary>
    public int Drains { get; private set; }

    public static Transit For(Channels channels, ITransport transport) => transport.Size <= MostRanksForMarkers
        ? new MarkedTransit(channels, transport)
        : new CountedTransit(channels, transport);

    /// <param name="callsOthers">Whether some ranks may begin only once they hear of it.</param>
    public void Begin(bool callsOthers)
    {
        Close(callsOthers);
        Drains++;
        IsRequested = false;
    }

    /// <summary>
    /// Polled after <see cref="Begin"/> until it is true. It may have a reduction under way meanwhile.
    /// </summary>
    public abstract bool TryEnd();

    public abstract void Received(int rank, in ParcelHeader header);

    /// <summary>Sends what is queued, and the markers.</summary>
    protected abstract void Close(bool callsOthers);
}
