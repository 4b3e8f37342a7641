namespace Pdes.Kernel;

/// <summary>Swallows what LPs send as they finish, or what they send to other ranks while cut off.</summary>
sealed class DiscardingRouter<TMessage>(RankKernel<TMessage> kernel, bool keepsLocalEvents) : Router<TMessage>
    where TMessage : unmanaged
{
    TMessage discarded;

    public override ref TMessage Send(long time, ulong order, uint sequence, int to)
    {
        if (!keepsLocalEvents) return ref discarded;
        (int rank, int local) = kernel.Locate(to);
        if (rank != kernel.Rank) return ref discarded;
        return ref kernel.Events.Add(new() { Time = time, Order = order, Sequence = sequence, Target = local });
    }

    public override void Receive(ReadOnlySpan<Event<TMessage>> parcel)
    {
    }
}
