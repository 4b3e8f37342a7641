namespace Pdes.Kernel;

/// <summary>A marker closes each channel. Channels keep their order, so nothing is in transit behind it.</summary>
sealed class MarkedTransit(Channels channels, ITransport transport) : Transit
{
    readonly int[] others = [.. Enumerable.Range(0, transport.Size).Where(rank => rank != transport.Rank)];

    // By rank, the markers that have come less those that were expected.
    readonly int[] spareMarkers = new int[transport.Size];
    int missingMarkers;

    public override bool TryEnd() => missingMarkers == 0;

    public override void Received(int rank, in ParcelHeader header)
    {
        if (!header.IsMarker) return;
        spareMarkers[rank]++;
        if (spareMarkers[rank] <= 0) missingMarkers--;
        else IsRequested = true;
    }

    protected override void Close(bool callsOthers)
    {
        foreach (int rank in callsOthers ? others : channels.Receivers) channels.SendMarker(rank);
        foreach (int rank in callsOthers ? others : channels.Senders)
        {
            spareMarkers[rank]--;
            if (spareMarkers[rank] < 0) missingMarkers++;
        }
    }
}
