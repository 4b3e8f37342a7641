namespace Pdes.Kernel;

// Shows the LPs and the events as bytes, for a snapshot.
sealed partial class RankKernel<TMessage>
{
    public override int EventBytes => Unsafe.SizeOf<Event<TMessage>>();

    public override Span<byte> SlotOf(int local) => GroupOf(local).BytesOf(local);

    public override void ShowEvents(KernelSnapshot snapshot)
    {
        if (Cancellations.Count > 0 && Events.Count > 0) Events.RemoveCancelled(Cancellations);
        var adder = new SnapshotAdder(snapshot);
        Events.Visit(ref adder);
    }

    public override void AddSavedEvents(ReadOnlySpan<byte> events)
    {
        for (; !events.IsEmpty; events = events[EventBytes..])
        {
            Event<TMessage> pending = MemoryMarshal.Read<Event<TMessage>>(events);
            pending.Envelope.Target = Locate(pending.Envelope.Target).Local;
            Events.Push(pending);
        }
    }

    readonly struct SnapshotAdder(KernelSnapshot snapshot) : IEventVisitor<TMessage>
    {
        public void Visit(ReadOnlySpan<Event<TMessage>> events) => snapshot.Add(MemoryMarshal.AsBytes(events));
    }
}
