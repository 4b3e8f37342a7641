namespace Pdes.Kernel;

/// <summary>Carries parcels between ranks, each as a message of its own, and counts the messages.</summary>
class Courier(Channels channels, ITransport transport)
{
    readonly HostMap hosts = transport.Hosts;
    SpotTimer sending;

    public long Messages { get; private set; }

    /// <summary>Those of them that went to another host.</summary>
    public long HostMessages { get; private set; }

    protected Channels Channels => channels;

    protected int Rank { get; } = transport.Rank;

    /// <summary>Parcels from one rank to another keep their order.</summary>
    public virtual void Send(int to, ReadOnlySpan<byte> parcel) => Transmit(to, parcel);

    /// <summary>Takes a message that has come from another rank's courier.</summary>
    public virtual void Open(int from, ReadOnlySpan<byte> message) => channels.Take(from, message);

    /// <summary>Sends on what it has gathered.</summary>
    public virtual void Dispatch(bool toOtherHostsToo)
    {
    }

    /// <summary>The parcels from now on are no part of that drain.</summary>
    public virtual void NoteDrainBegun()
    {
    }

    public virtual void NoteDrainEnded()
    {
    }

    protected void Transmit(int to, ReadOnlySpan<byte> message)
    {
        sending.Start();
        transport.Send(Tag.Events, to, message);
        if (!channels.IsReceiving) sending.StopAndAddTo(ref TimeSheet.OfThread.Messages);
        Messages++;
        if (!hosts.AreNeighbours(to, Rank)) HostMessages++;
    }
}
