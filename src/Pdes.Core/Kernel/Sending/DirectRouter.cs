namespace Pdes.Kernel;

/// <summary>Puts an event in this rank's event set, or in the channel to its receiver's rank.</summary>
sealed class DirectRouter<TMessage>(RankKernel<TMessage> kernel) : Router<TMessage> where TMessage : unmanaged
{
    [MethodImpl(AggressiveOptimization)]
    public override ref TMessage Send(long time, ulong order, uint sequence, int to)
    {
        (int rank, int local) = kernel.Locate(to);
        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = local };
        if (rank == kernel.Rank) return ref kernel.Events.Add(envelope);
        return ref kernel.Channels.Append<Event<TMessage>>(rank).Address(envelope);
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Receive(ReadOnlySpan<Event<TMessage>> parcel)
    {
        EventSet<TMessage> events = kernel.Events;
        long safeBefore = kernel.SafeBefore;
        foreach (ref readonly Event<TMessage> received in parcel)
        {
            if (received.Envelope.Time < safeBefore)
                throw SendErrors.BrokenPromise(kernel.Blueprint.NameOf(received.Envelope.Sender));
            events.Push(received);
        }
    }
}
