namespace Pdes.Kernel;

/// <summary>
/// This rank's output queue and input clock for each other rank. Events travel in parcels of raw structs
/// behind a <see cref="ParcelHeader"/>; a null message is a parcel with the header alone.
/// </summary>
sealed class Channels
{
    /// <summary>A full parcel is sent. This size stays under what MPI libraries send without a handshake.</summary>
    public const int ParcelBytes = 8000;

    readonly RankKernel kernel;
    readonly OutputChannel[] outputs;
    readonly long[] inputClocks;
    readonly int[] receivers, senders;

    // The ranks whose queues have had events since they were last all flushed.
    readonly List<int> used = [];
    Courier courier;
    Transit transit;
    SpotTimer receiving;
    long knownEnd = TimeScale.Never;

    public Channels(RankKernel kernel, ITransport transport, RankLinks links)
    {
        this.kernel = kernel;
        Transport = transport;
        outputs = new OutputChannel[transport.Size];
        inputClocks = new long[transport.Size];
        for (int rank = 0; rank < transport.Size; rank++)
        {
            outputs[rank] = new() { Lookahead = links.To[rank], Parcel = [] };
            OutputLookahead = Math.Min(OutputLookahead, links.To[rank]);
        }

        int[] all = [.. Enumerable.Range(0, transport.Size)];
        receivers = Array.FindAll(all, rank => links.To[rank] != TimeScale.Never);
        senders = Array.FindAll(all, rank => links.From[rank] != TimeScale.Never);
        courier = new(this, transport);
        transit = Transit.For(this, transport);
    }

    public ITransport Transport { get; }

    /// <summary>The least delay of anything that leaves this rank; never if nothing does.</summary>
    public long OutputLookahead { get; } = TimeScale.Never;

    /// <summary>The ranks that this one has links to.</summary>
    public ReadOnlySpan<int> Receivers => receivers;

    /// <summary>The ranks that have links to this one.</summary>
    public ReadOnlySpan<int> Senders => senders;

    /// <inheritdoc cref="Transit.IsRequested"/>
    public bool DrainRequested => transit.IsRequested;

    public long EventsSent { get; private set; }

    public long ParcelsSent { get; private set; }

    public long NullMessages { get; private set; }

    public Courier Courier => courier;

    /// <summary>Set by an engine that drains often. A host then gathers its parcels until the next drain.</summary>
    public bool GathersUntilDrain { get; set; }

    /// <summary>Whether <see cref="Receive"/> is under way, and is timing what it does.</summary>
    public bool IsReceiving { get; private set; }

    /// <summary>No event before this time can still arrive: the least of the input clocks.</summary>
    public long SafeTime
    {
        get
        {
            long safe = TimeScale.Never;
            foreach (int rank in senders) safe = Math.Min(safe, inputClocks[rank]);
            return safe;
        }
    }

    /// <summary>Collective, before anything is sent. Decides how parcels travel between hosts.</summary>
    public void Open()
    {
        if (!HostRelay.Pays(Transport, receivers)) return;
        courier = new HostRelay(this, Transport);

        // A gate must go on until all parcels have arrived, and markers would only tell it of its own.
        transit = new CountedTransit(this, Transport);
    }

    public long LookaheadTo(int rank) => outputs[rank].Lookahead;

    /// <summary>Room for one event in the queue to <paramref name="rank"/>, which the caller fills in.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref T Append<T>(int rank) where T : unmanaged
    {
        ref OutputChannel output = ref outputs[rank];
        if (output.Length + Unsafe.SizeOf<T>() > output.Room) MakeRoom(rank, Unsafe.SizeOf<T>());
        ref T room = ref Unsafe.As<byte, T>(ref output.Parcel[output.Length]);
        output.Length += Unsafe.SizeOf<T>();
        EventsSent++;
        return ref room;
    }

    /// <summary>Takes every message that has arrived, and returns whether there were any.</summary>
    public bool Receive()
    {
        bool hasReceived = false;
        receiving.Start();
        while (Transport.TryReceive(Tag.Events, out int rank, out ReadOnlySpan<byte> message))
        {
            IsReceiving = true;
            courier.Open(rank, message);
            hasReceived = true;
        }

        IsReceiving = false;
        if (hasReceived) receiving.StopAndAddTo(ref TimeSheet.OfThread.Messages);
        courier.Dispatch(toOtherHostsToo: !GathersUntilDrain);
        return hasReceived;
    }

    /// <summary>Hands a parcel's events to the kernel, and advances its sender's input clock.</summary>
    public void Take(int rank, ReadOnlySpan<byte> parcel)
    {
        ParcelHeader header = MemoryMarshal.Read<ParcelHeader>(parcel);
        if (parcel.Length > ParcelHeader.Bytes) kernel.Deliver(parcel[ParcelHeader.Bytes..]);
        inputClocks[rank] = Math.Max(inputClocks[rank], header.Promise);
        kernel.EndBy(header.End);
        transit.Received(rank, header);
    }

    /// <summary>
    /// Tells a receiver that nothing more will come before <paramref name="time"/>, with any events queued for it.
    /// Returns whether that was news.
    /// </summary>
    public bool Promise(int rank, long time)
    {
        ref OutputChannel output = ref outputs[rank];
        if (time <= output.Promise) return false;
        output.Promise = time;
        knownEnd = kernel.End;
        if (!output.HasEvents) NullMessages++;
        Flush(rank, isMarker: false);
        return true;
    }

    /// <summary>Sends whatever events are queued.</summary>
    public void FlushEvents()
    {
        foreach (int rank in used)
        {
            if (outputs[rank].HasEvents) Flush(rank, isMarker: false);
            outputs[rank].Room = 0;
        }

        used.Clear();
    }

    /// <summary>Advances the input clocks, given that no rank sends anything before <paramref name="time"/>.</summary>
    public void SkipTo(long time)
    {
        foreach (int rank in senders) inputClocks[rank] = Math.Max(inputClocks[rank], time);
    }

    /// <summary>Collective. On return, all that other ranks sent before their call has been delivered here.</summary>
    public void Drain()
    {
        BeginDrain();
        AwaitDrain();
    }

    /// <summary>As <see cref="Drain"/>, but any one rank can start it, and the others hear of it.</summary>
    public void CallDrain()
    {
        BeginDrain(callsOthers: true);
        AwaitDrain();
    }

    /// <summary>Collective. Starts a <see cref="Drain"/> without waiting for it.</summary>
    public void BeginDrain(bool callsOthers = false)
    {
        knownEnd = kernel.End;
        transit.Begin(callsOthers);
        courier.NoteDrainBegun();
    }

    /// <inheritdoc cref="Transit.TryEnd"/>
    public bool TryEndDrain()
    {
        if (!transit.TryEnd()) return false;
        courier.NoteDrainEnded();
        return true;
    }

    /// <summary>With any events that are queued.</summary>
    public void SendMarker(int rank) => Flush(rank, isMarker: true);

    void AwaitDrain()
    {
        var backoff = new Backoff(Transport);
        Receive();
        while (!TryEndDrain())
        {
            backoff.Wait();
            if (Receive()) backoff.Reset();
        }
    }

    [MethodImpl(NoInlining)]
    void MakeRoom(int rank, int eventBytes)
    {
        ref OutputChannel output = ref outputs[rank];
        if (output.Room > 0)
        {
            Flush(rank, isMarker: false);
            return;
        }

        if (output.Parcel.Length == 0) output.Parcel = new byte[Math.Max(ParcelBytes, ParcelHeader.Bytes + eventBytes)];
        output.Length = ParcelHeader.Bytes;
        output.Room = output.Parcel.Length;
        used.Add(rank);
    }

    void Flush(int rank, bool isMarker)
    {
        ref OutputChannel output = ref outputs[rank];
        bool hasEvents = output.HasEvents;
        Span<byte> parcel = hasEvents ? output.Parcel.AsSpan(0, output.Length) : stackalloc byte[ParcelHeader.Bytes];
        MemoryMarshal.Write(parcel, new ParcelHeader(output.Promise, knownEnd, transit.Drains, isMarker));
        courier.Send(rank, parcel);
        if (hasEvents) output.Length = ParcelHeader.Bytes;
        ParcelsSent++;
    }

    struct OutputChannel
    {
        public byte[] Parcel;
        public int Length;

        // The parcel's length while the rank is among the used ones, and otherwise 0.
        public int Room;
        public long Lookahead;
        public long Promise;

        public readonly bool HasEvents => Length > ParcelHeader.Bytes;
    }
}
