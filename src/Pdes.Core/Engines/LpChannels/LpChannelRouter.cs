namespace Pdes.Engines.LpChannels;

/// <summary>
/// Keeps each LP's own pending events, and carries events, promises and requests down the channels. What is sent in
/// one round is read in the next, on this rank as on any other.
/// </summary>
sealed unsafe class LpChannelRouter<TMessage>(RankKernel<TMessage> kernel, LpChannelGraph graph) : Router<TMessage>
    where TMessage : unmanaged
{
    readonly EventHeap<TMessage>[] pending = new EventHeap<TMessage>[kernel.LocalCount];
    readonly bool[] isReady = new bool[kernel.LocalCount];
    readonly List<int> ready = [];
    readonly List<Event<TMessage>> localMail = [];

    // A signal travels as an event with a negative target, this as its order, and the channel's id as its sequence.
    enum Signal : ulong
    {
        Promise,
        Request,
        Wake,
    }

    /// <summary>The LPs that have heard something since their last turn.</summary>
    public ReadOnlySpan<int> Ready => CollectionsMarshal.AsSpan(ready);

    public ref EventHeap<TMessage> PendingOf(int local) => ref pending[local];

    public override ref TMessage Send(long time, ulong order, uint sequence, int to)
    {
        (int rank, int local) = kernel.Locate(to);
        var envelope = new Envelope { Time = time, Order = order, Sequence = sequence, Target = local };
        if (envelope.Sender == to) return ref pending[local].Add(envelope);
        LpChannelEnd output = graph.Between(envelope.Sender, to);
        output.Events++;
        output.HasCarrier = true;
        return ref Post(rank, envelope);
    }

    public override void Receive(ReadOnlySpan<Event<TMessage>> parcel)
    {
        foreach (ref readonly Event<TMessage> received in parcel)
        {
            Envelope envelope = received.Envelope;
            if (envelope.Target >= 0)
            {
                pending[envelope.Target].Push(received);
                Wake(envelope.Target);
                continue;
            }

            var signal = (Signal)envelope.Order;
            if (signal == Signal.Request) graph.OutputById[envelope.Sequence].Wanted = envelope.Time;
            else if (signal == Signal.Promise) graph.InputById[envelope.Sequence].RaiseClock(envelope.Time);
            Wake(~envelope.Target);
        }
    }

    public void Promise(LpChannelEnd output) => Post(Signal.Promise, output.Id, kernel.Locate(output.To), output.Clock);

    public void Request(LpChannelEnd input) => Post(Signal.Request, input.Id, kernel.Locate(input.From), input.Wanted);

    public void WakeNextRound(int local) => Post(Signal.Wake, 0, new(kernel.Rank, local), 0);

    public void WakeAll()
    {
        for (int local = 0; local < pending.Length; local++) Wake(local);
    }

    public void EndRound()
    {
        foreach (int local in ready) isReady[local] = false;
        ready.Clear();
        Receive(CollectionsMarshal.AsSpan(localMail));
        localMail.Clear();
        kernel.Channels.FlushEvents();
    }

    public void TakeEventsFromKernel()
    {
        while (kernel.Events.Count > 0)
        {
            Event<TMessage>* first = kernel.Events.Peek();
            pending[first->Envelope.Target].Push(*first);
            kernel.Events.Pop(first);
        }

        WakeAll();
    }

    public void GiveEventsToKernel()
    {
        foreach (ref EventHeap<TMessage> own in pending.AsSpan())
        {
            foreach (ref readonly Event<TMessage> waiting in own.Unordered) kernel.Events.Push(waiting);
            own.Clear();
            own.Dispose();
        }
    }

    void Wake(int local)
    {
        if (!isReady[local]) ready.Add(local);
        isReady[local] = true;
    }

    void Post(Signal signal, uint channel, Location to, long time) =>
        Post(to.Rank, new() { Time = time, Order = (ulong)signal, Sequence = channel, Target = ~to.Local });

    ref TMessage Post(int rank, Envelope envelope)
    {
        if (rank != kernel.Rank) return ref kernel.Channels.Append<Event<TMessage>>(rank).Address(envelope);
        localMail.Add(default);
        return ref CollectionsMarshal.AsSpan(localMail)[^1].Address(envelope);
    }
}
