using System.Runtime.InteropServices;
using Pdes.Partitioning;
using Pdes.Transport;

namespace Pdes.Kernel;

/// <summary>
/// This rank's output queue and input clock for each other rank. Events travel in batches of raw structs
/// behind a <see cref="BatchHeader"/>; a null message is a batch with the header alone.
/// </summary>
sealed class Channels
{
    /// <summary>A batch is sent once it is full. This size stays under what MPI libraries send without a handshake.</summary>
    public const int ParcelBytes = 8000;

    readonly OutputChannel[] outputs;
    readonly InputChannel[] inputs;
    readonly int[] receivers, senders, others;
    long knownEnd = TimeScale.Never;
    int missingMarkers;

    public Channels(ITransport transport, RankLinks links)
    {
        Transport = transport;
        outputs = new OutputChannel[transport.Size];
        inputs = new InputChannel[transport.Size];
        for (int rank = 0; rank < transport.Size; rank++)
        {
            outputs[rank] = new() { Lookahead = links.To[rank], Batch = [] };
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

    /// <summary>All that neighbours sent before their own <see cref="BeginDrain(RankKernel)"/> has been delivered here.</summary>
    public bool IsDrained => missingMarkers == 0;

    public long EventsSent { get; private set; }

    public long BatchesSent { get; private set; }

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
        if (output.Length + Unsafe.SizeOf<T>() > output.Batch.Length) MakeRoom(rank, Unsafe.SizeOf<T>());
        ref T room = ref Unsafe.As<byte, T>(ref output.Batch[output.Length]);
        output.Length += Unsafe.SizeOf<T>();
        EventsSent++;
        return ref room;
    }

    /// <summary>Hands every batch that has arrived to the kernel, and advances the input clocks.</summary>
    public void Receive(RankKernel kernel)
    {
        while (Transport.TryReceive(Tag.Events, out int rank, out ReadOnlySpan<byte> batch))
        {
            BatchHeader header = MemoryMarshal.Read<BatchHeader>(batch);
            ref InputChannel input = ref inputs[rank];
            if (batch.Length > BatchHeader.Bytes) kernel.Deliver(batch[BatchHeader.Bytes..]);
            input.Clock = Math.Max(input.Clock, header.Promise);
            kernel.EndBy(header.End);
            if (!header.IsMarker) continue;
            if (++input.SpareMarkers <= 0) missingMarkers--;
            else DrainRequested = true;
        }
    }

    /// <summary>
    /// Tells a receiver that nothing more will come before <paramref name="time"/>, with any events queued for it.
    /// Returns whether that was news.
    /// </summary>
    public bool Promise(RankKernel kernel, int rank, long time)
    {
        ref OutputChannel output = ref outputs[rank];
        if (time <= output.Promise) return false;
        (output.Promise, knownEnd) = (time, kernel.End);
        if (output.Length <= BatchHeader.Bytes) NullMessages++;
        Flush(rank, marker: false);
        return true;
    }

    /// <summary>Sends whatever events are queued.</summary>
    public void FlushEvents()
    {
        foreach (int rank in receivers)
            if (outputs[rank].Length > BatchHeader.Bytes) Flush(rank, marker: false);
    }

    /// <summary>Advances the input clocks, given that no rank will send anything before <paramref name="time"/>.</summary>
    public void SkipTo(long time)
    {
        foreach (int rank in senders) inputs[rank].Clock = Math.Max(inputs[rank].Clock, time);
    }

    /// <summary>Collective. On return, all that neighbours sent before their own call has been delivered here.</summary>
    public void Drain(RankKernel kernel) => Drain(kernel, receivers, senders);

    /// <summary>As <see cref="Drain(RankKernel)"/>, but between all ranks, so that any one can start it.</summary>
    public void DrainAll(RankKernel kernel) => Drain(kernel, others, others);

    /// <summary>Collective. Starts a <see cref="Drain(RankKernel)"/> without waiting for it.</summary>
    public void BeginDrain(RankKernel kernel) => BeginDrain(kernel, receivers, senders);

    void Drain(RankKernel kernel, int[] to, int[] from)
    {
        BeginDrain(kernel, to, from);
        var backoff = new Backoff(Transport);
        for (Receive(kernel); !IsDrained; Receive(kernel)) backoff.Wait();
    }

    // A marker closes each channel's traffic. Channels keep their order, so nothing is in transit behind it.
    void BeginDrain(RankKernel kernel, int[] to, int[] from)
    {
        knownEnd = kernel.End;
        foreach (int rank in to) Flush(rank, marker: true);
        foreach (int rank in from)
            if (--inputs[rank].SpareMarkers < 0) missingMarkers++;
        DrainRequested = false;
    }

    [MethodImpl(NoInlining)]
    void MakeRoom(int rank, int eventBytes)
    {
        ref OutputChannel output = ref outputs[rank];
        if (output.Batch.Length > 0) Flush(rank, marker: false);
        else (output.Batch, output.Length) = (new byte[Math.Max(ParcelBytes, BatchHeader.Bytes + eventBytes)], BatchHeader.Bytes);
    }

    void Flush(int rank, bool marker)
    {
        ref OutputChannel output = ref outputs[rank];
        bool hasEvents = output.Length > BatchHeader.Bytes;
        Span<byte> batch = hasEvents ? output.Batch.AsSpan(0, output.Length) : stackalloc byte[BatchHeader.Bytes];
        MemoryMarshal.Write(batch, new BatchHeader(output.Promise, knownEnd, marker));
        Transport.Send(Tag.Events, rank, batch);
        if (hasEvents) output.Length = BatchHeader.Bytes;
        BatchesSent++;
    }

    /// <param name="Promise">No later batch on this channel holds an event before this time.</param>
    /// <param name="End">The sender's <see cref="RankKernel.End"/>.</param>
    readonly record struct BatchHeader(long Promise, long End, bool IsMarker)
    {
        public const int Bytes = 32;
    }

    struct OutputChannel
    {
        public byte[] Batch;
        public int Length;
        public long Lookahead;
        public long Promise;
    }

    struct InputChannel
    {
        public long Clock;
        public int SpareMarkers;
    }
}
