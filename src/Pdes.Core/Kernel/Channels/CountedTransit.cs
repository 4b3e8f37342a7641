namespace Pdes.Kernel;

/// <summary>
/// Mattern's counting. The ranks add up the parcels that they sent before the drain, less those of them that they have
/// received, until that is 0. A rank calls the others along a binary tree, so it sends at most three markers.
/// </summary>
sealed class CountedTransit(Channels channels, ITransport transport) : Transit
{
    // A sender can be up to two drains ahead of the one that is ending here.
    const int DrainsKept = 4;

    readonly int[] treeNeighbours = TreeNeighboursOf(transport.Rank, transport.Size);
    readonly List<int> callers = [];

    // By the drains that their senders had begun.
    readonly long[] received = new long[DrainsKept];
    long sentBeforeLastDrain;
    long sentForThisDrain;
    bool isSumming;

    public override bool TryEnd()
    {
        ref long arrived = ref received[(Drains - 1) & (DrainsKept - 1)];
        Span<long> inTransit = [sentForThisDrain - arrived];
        if (!isSumming) transport.BeginReduce(Reduction.Sum, inTransit);
        isSumming = !transport.TryEndReduce(inTransit);
        if (isSumming) return false;
        if (inTransit[0] == 0)
        {
            arrived = 0;
            return true;
        }

        // Every rank has begun, so a gate has nothing more to wait for.
        channels.Receive();
        channels.Courier.Dispatch(toOtherHostsToo: true);
        return false;
    }

    public override void Received(int rank, in ParcelHeader header)
    {
        received[header.Drains & (DrainsKept - 1)]++;
        if (!header.IsMarker || header.Drains != Drains) return;
        IsRequested = true;
        callers.Add(rank);
    }

    protected override void Close(bool callsOthers)
    {
        foreach (int rank in treeNeighbours)
            if (callsOthers && !callers.Contains(rank)) channels.SendMarker(rank);
        callers.Clear();
        channels.FlushEvents();
        sentForThisDrain = channels.ParcelsSent - sentBeforeLastDrain;
        sentBeforeLastDrain = channels.ParcelsSent;
    }

    static int[] TreeNeighboursOf(int rank, int size)
    {
        int[] family = [(rank - 1) / 2, 2 * rank + 1, 2 * rank + 2];
        return Array.FindAll(family, other => other != rank && other < size);
    }
}
