using System.Runtime.InteropServices;
using Pdes.Partitioning;
using Pdes.Transport;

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
    readonly InputChannel[] inputs;
    readonly int[] receivers, senders, others;
    long knownEnd = TimeScale.Never;
    int missingMarkers;

    public Channels(RankKernel kernel, ITransport transport, RankLinks links)
    {
        this.kernel = kernel;
        Transport = transport;
        outputs = new OutputChannel[transport.Size];
        inputs = new InputChannel[transport.Size];
        for (int rank = 0; rank < transport.Size; rank++)
        {
            outputs[rank] = new() { Lookahead = links.To[rank], Parcel = [] };
            OutputLookahead = Math.Min(OutputLookahead, links.To[rank]);
        }

        others = [.. Enumerable.Range(0, transport.Size).Where(rank => rank != transport.Rank)];
        receivers = Array.FindAll(others, rank => links.To[rank] != TimeScale.Never);
        senders = Array.FindAll(others, rank => links.From[rank] != TimeScale.Never);
    }

    public ITransport Transport { get; }

    /// <summary>The least delay of anything that leaves this rank; never if nothing does.</summary>
    public long OutputLookahead { get; } = TimeScale.Never;

    /// <summary>The ranks that this one has links to.</summary>
    public ReadOnlySpan<int> Receivers => receivers;

    /// <summary>Another rank has begun to drain, and waits for this one.</summary>
    public bool DrainRequested { get; private set; }

    /// <summary>All that neighbours sent before their own <see cref="BeginDrain"/> has been delivered here.</summary>
    public bool IsDrained => missingMarkers == 0;

    public long EventsSent { get; private set; }

    public long ParcelsSent { get; private set; }

    public long NullMessages { get; private set; }

    /// <summary>No event before this time can still arrive: the least of the input clocks.</summary>
    public long SafeTime
    {
        get
        {
            long safe = TimeScale.Never;
            foreach (int rank in senders) safe = Math.Min(safe, inputs[rank].Clock);
            return safe;
        }
    }

    public long LookaheadTo(int rank) => outputs[rank].Lookahead;

    /// <summary>Room for one event in the queue to <paramref name="rank"/>, which the caller fills in.</summary>
    [MethodImpl(AggressiveInlining)]
    public ref T Append<T>(int rank) where T : unmanaged
    {
        ref OutputChannel output = ref outputs[rank];
        if (output.Length + Unsafe.SizeOf<T>() > output.Parcel.Length) MakeRoom(rank, Unsafe.SizeOf<T>());
        ref T room = ref Unsafe.As<byte, T>(ref output.Parcel[output.Length]);
        output.Length += Unsafe.SizeOf<T>();
        EventsSent++;
        return ref room;
    }

    /// <summary>Hands every parcel that has arrived to the kernel, and advances the input clocks.</summary>
    public void Receive()
    {
        while (Transport.TryReceive(Tag.Events, out int rank, out ReadOnlySpan<byte> parcel))
        {
            ParcelHeader header = MemoryMarshal.Read<ParcelHeader>(parcel);
            ref InputChannel input = ref inputs[rank];
            if (parcel.Length > ParcelHeader.Bytes) kernel.Deliver(parcel[ParcelHeader.Bytes..]);
            input.Clock = Math.Max(input.Clock, header.Promise);
            kernel.EndBy(header.End);
            if (!header.IsMarker) continue;
            input.SpareMarkers++;
            if (input.SpareMarkers <= 0) missingMarkers--;
            else DrainRequested = true;
        }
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
        foreach (int rank in receivers)
            if (outputs[rank].HasEvents) Flush(rank, isMarker: false);
    }

    /// <summary>Advances the input clocks, given that no rank sends anything before <paramref name="time"/>.</summary>
    public void SkipTo(long time)
    {
        foreach (int rank in senders) inputs[rank].Clock = Math.Max(inputs[rank].Clock, time);
    }

    /// <summary>Collective. On return, all that neighbours sent before their call has been delivered here.</summary>
    public void Drain()
    {
        BeginDrain();
        AwaitMarkers();
    }

    /// <summary>As <see cref="Drain"/>, but between all ranks, so that any one can start it.</summary>
    public void DrainAll()
    {
        SendMarkers(to: others, expectedFrom: others);
        AwaitMarkers();
    }

    /// <summary>Collective. Starts a <see cref="Drain"/> without waiting for it.</summary>
    public void BeginDrain() => SendMarkers(to: receivers, expectedFrom: senders);

    // A marker closes each channel's traffic. Channels keep their order, so nothing is in transit behind it.
    void SendMarkers(int[] to, int[] expectedFrom)
    {
        knownEnd = kernel.End;
        foreach (int rank in to) Flush(rank, isMarker: true);
        foreach (int rank in expectedFrom)
        {
            inputs[rank].SpareMarkers--;
            if (inputs[rank].SpareMarkers < 0) missingMarkers++;
        }

        DrainRequested = false;
    }

    void AwaitMarkers()
    {
        var backoff = new Backoff(Transport);
        Receive();
        while (!IsDrained)
        {
            backoff.Wait();
            Receive();
        }
    }

    [MethodImpl(NoInlining)]
    void MakeRoom(int rank, int eventBytes)
    {
        ref OutputChannel output = ref outputs[rank];
        if (output.Parcel.Length > 0)
        {
            Flush(rank, isMarker: false);
            return;
        }

        output.Parcel = new byte[Math.Max(ParcelBytes, ParcelHeader.Bytes + eventBytes)];
        output.Length = ParcelHeader.Bytes;
    }

    void Flush(int rank, bool isMarker)
    {
        ref OutputChannel output = ref outputs[rank];
        bool hasEvents = output.HasEvents;
        Span<byte> parcel = hasEvents ? output.Parcel.AsSpan(0, output.Length) : stackalloc byte[ParcelHeader.Bytes];
        MemoryMarshal.Write(parcel, new ParcelHeader(output.Promise, knownEnd, isMarker));
        Transport.Send(Tag.Events, rank, parcel);
        if (hasEvents) output.Length = ParcelHeader.Bytes;
        ParcelsSent++;
    }

    struct OutputChannel
    {
        public byte[] Parcel;
        public int Length;
        public long Lookahead;
        public long Promise;

        public readonly bool HasEvents => Length > ParcelHeader.Bytes;
    }

    struct InputChannel
    {
        public long Clock;
        public int SpareMarkers;
    }
}
