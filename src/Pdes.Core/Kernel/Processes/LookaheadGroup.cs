namespace Pdes.Kernel;

/// <summary>LPs that can say when they might next send.</summary>
sealed unsafe class LookaheadGroup<TMessage, TProcess>(
    RankKernel<TMessage> kernel, ProcessRange ids, LinkTable links, Func<int, TProcess> create)
    : ProcessGroup<TMessage, TProcess>(kernel, ids, links, create)
    where TMessage : unmanaged
    where TProcess : unmanaged, ILookaheadProcess<TMessage>
{
    [MethodImpl(AggressiveOptimization)]
    public override long EarliestOutput(int local, long from)
    {
        ProcessSlot<TProcess>* slot = SlotOf(local);
        var sim = new Context<TMessage>(Kernel, ref slot->Header, from);
        return slot->State.EarliestOutput(ref sim);
    }
}
