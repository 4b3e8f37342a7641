using Pdes.Kernel;

namespace Pdes.Hosting.Library;

/// <summary>Lists what the one running LP sends, and delivers only what it sends to itself.</summary>
sealed class SendRecorder<TMessage>(RankKernel<TMessage> kernel) : Router<TMessage> where TMessage : unmanaged
{
    // Boxed, as the sender writes the message after it has been given the place.
    readonly List<StrongBox<Event<TMessage>>> sends = [];
    readonly List<StrongBox<Event<TMessage>>> undelivered = [];

    public IEnumerable<Event<TMessage>> Sends => sends.Select(send => send.Value);

    public override ref TMessage Send(long time, ulong order, uint sequence, int to)
    {
        var send = new StrongBox<Event<TMessage>>();
        send.Value.Envelope = new() { Time = time, Order = order, Sequence = sequence, Target = to };
        sends.Add(send);
        if (to == send.Value.Envelope.Sender) undelivered.Add(send);
        return ref send.Value.Message;
    }

    public override void Receive(ReadOnlySpan<Event<TMessage>> parcel)
    {
    }

    public override void Cancelled(in Event<TMessage> timer)
    {
        uint sequence = timer.Envelope.Sequence;
        int index = sends.FindLastIndex(send => send.Value.Envelope.Sequence == sequence);
        if (index >= 0) sends.RemoveAt(index);
    }

    /// <summary>Call it after each handler.</summary>
    public void DeliverOwn()
    {
        foreach (StrongBox<Event<TMessage>> send in undelivered) kernel.Events.Push(send.Value);
        undelivered.Clear();
    }
}
