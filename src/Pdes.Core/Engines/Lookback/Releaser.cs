namespace Pdes.Engines.Lookback;

/// <summary>Makes the calls of lookback into the LPs of one type.</summary>
abstract class Releaser
{
    public abstract EventLoop LoopFor(ProcessGroup group);

    /// <param name="clock">No earlier than any event that the LP holds.</param>
    public abstract void ReleaseBefore(long time, ref Holder holder, long clock);
}

sealed unsafe class Releaser<TMessage, TProcess> : Releaser
    where TMessage : unmanaged
    where TProcess : unmanaged, ILookbackProcess<TMessage>
{
    readonly RankKernel<TMessage> kernel;
    readonly Holders holders;
    readonly int kind;

    public Releaser(RankKernel<TMessage> kernel, Holders holders)
    {
        this.kernel = kernel;
        this.holders = holders;
        kind = holders.Enrol(this);
        HotCode.Compile([this]);
    }

    public override EventLoop LoopFor(ProcessGroup group) =>
        new EventLoop<TMessage, TProcess, Seam>((ProcessGroup<TMessage, TProcess>)group, new(this, holders));

    [MethodImpl(AggressiveOptimization)]
    public override void ReleaseBefore(long time, ref Holder holder, long clock)
    {
        var slot = (ProcessSlot<TProcess>*)holder.Slot;
        kernel.UseLinksOf(kernel.LoopOf(holder.Local));
        do
        {
            kernel.Current = holder.Next.Event.Envelope;

            // Should the model throw, this event is not released again.
            holder.Next = default;
            var sim = new Context<TMessage>(kernel, ref slot->Header, kernel.Current.Time);
            slot->State.Release(ref sim);
            kernel.Memory.TidyIfDue(slot, kernel.Current);
            holder.Next = NextRelease(slot, clock);
        }
        while (!holder.IsEmpty && holder.Next.Event.Time < time);
    }

    static void ThrowDueTooSoon() =>
        throw new ModelException("its NextRelease is due no later than the event that it answers");

    [MethodImpl(NoInlining | AggressiveOptimization)]
    void Absorb(in Envelope envelope, in TMessage message, ProcessSlot<TProcess>* slot)
    {
        if (envelope.Time < holders.Clock) holders.Stragglers++;
        else holders.Clock = envelope.Time;

        var sim = new Context<TMessage>(kernel, ref slot->Header, envelope.Time);
        slot->State.Absorb(in message, new(envelope), ref sim);
        kernel.Memory.TidyIfDue(slot, envelope);
        Release next = NextRelease(slot, holders.Clock);
        holders.Note(new() { Next = next, Slot = slot, Local = envelope.Target, Kind = kind });

        // The lookback constraint: an earlier event may yet come, so the rank must wait where the answer is due.
        kernel.Limit = Math.Min(kernel.Limit, holders.EarliestDue);
    }

    [MethodImpl(AggressiveInlining)]
    Release NextRelease(ProcessSlot<TProcess>* slot, long clock)
    {
        var sim = new Context<TMessage>(kernel, ref slot->Header, clock);
        if (slot->State.NextRelease(ref sim) is not { } release) return default;
        if (release.Due <= release.Event.Time) ThrowDueTooSoon();
        return release;
    }

    readonly struct Seam(Releaser<TMessage, TProcess> releaser, Holders holders) : IEventSeam<TMessage>
    {
        [MethodImpl(AggressiveInlining)]
        public bool Admit<TSlot>(in Envelope envelope, in TMessage message, TSlot* slot) where TSlot : unmanaged
        {
            if (!holders.MustHold(envelope.Target, envelope.Time)) return true;
            releaser.Absorb(envelope, message, (ProcessSlot<TProcess>*)slot);
            return false;
        }
    }
}
