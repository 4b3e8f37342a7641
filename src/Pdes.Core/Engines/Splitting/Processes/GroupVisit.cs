namespace Pdes.Engines.Splitting;

/// <summary>Calls one method of every LP in a group, between events.</summary>
abstract class GroupVisit
{
    /// <summary>Returns the sum of what they return.</summary>
    public abstract double Sum(long now);
}

sealed unsafe class ImportanceVisit<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group) : GroupVisit
    where TMessage : unmanaged
    where TProcess : unmanaged, ISplittableProcess<TMessage>
{
    [MethodImpl(AggressiveOptimization)]
    public override double Sum(long now)
    {
        RankKernel<TMessage> kernel = group.Kernel;
        double sum = 0;
        for (int local = group.Locals.First; local < group.Locals.End; local++)
        {
            ProcessSlot<TProcess>* slot = group.SlotOf(local);
            kernel.Current.Target = local;
            var sim = new Context<TMessage>(kernel, ref slot->Header, now);
            sum += slot->State.Importance(ref sim);
        }

        return sum;
    }
}

sealed unsafe class RedrawVisit<TMessage, TProcess>(ProcessGroup<TMessage, TProcess> group) : GroupVisit
    where TMessage : unmanaged
    where TProcess : unmanaged, IRedrawingProcess<TMessage>
{
    [MethodImpl(AggressiveOptimization)]
    public override double Sum(long now)
    {
        RankKernel<TMessage> kernel = group.Kernel;
        for (int local = group.Locals.First; local < group.Locals.End; local++)
        {
            ProcessSlot<TProcess>* slot = group.SlotOf(local);
            kernel.Current.Target = local;
            var sim = new Context<TMessage>(kernel, ref slot->Header, now);
            slot->State.Redraw(ref sim);
        }

        return 0;
    }
}
