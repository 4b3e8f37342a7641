using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MessagePack;

namespace Pdes.Transport.Mpi;

/// <summary>
/// The transport over either MPI. Only non-blocking calls are used, as the blocking ones spin.
/// Every buffer that MPI sees is pinned for life.
/// </summary>
sealed unsafe class MpiTransport(MpiLibrary library, int rank, int size, Pulse pulse) : ITransport
{
    const int FailureTag = 100, PulseTag = 101;
    const int ParcelBytes = Kernel.HostRelay.BundleBytes;
    const int ChunkBytes = 2 * Chunks.WantedBytes, MostSpareChunks = 32;

    readonly Queue<(nint Request, byte[] Buffer)> sending = new();
    readonly Stack<byte[]> spareBuffers = new();
    readonly Stack<byte[]> spareChunks = new();
    byte[] received = Pinned<byte>(ParcelBytes);
    long[] offered = [], reduced = [];
    nint reduceRequest;
    bool reductionIsEmpty;

    public int Rank => rank;

    public int Size => size;

    /// <summary>A guess, until the ranks have compared their seats.</summary>
    public required HostShare Host { get; set; }

    /// <summary>Until then, each rank counts as a host of its own.</summary>
    public HostMap Hosts { get; set; } = HostMap.InBlocks(size, ranksPerHost: 1);

    /// <summary>Null while all messages go through MPI.</summary>
    public SharedMemory? Shared { get; set; }

    public int RanksOnHost => Host.Ranks;

    public int Cores => Host.Cores;

    public void Send(Tag tag, int to, ReadOnlySpan<byte> message)
    {
        if (Shared?.PostFor(tag) is { } post && post.Reaches(to)) post.Send(to, message);
        else Send((int)tag, to, message);
    }

    public bool TryReceive(Tag tag, out int from, out ReadOnlySpan<byte> message)
    {
        Beat();
        Shared?.SendBacklog();
        if (Shared?.PostFor(tag) is not { } post) return TryReceive((int)tag, out from, out message);
        if (post.TryReceive(out from, out message)) return true;
        return Hosts.Count > 1 && TryReceive((int)tag, out from, out message);
    }

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        Beat();
        if (offered.Length < values.Length)
        {
            offered = Pinned<long>(values.Length);
            reduced = Pinned<long>(values.Length);
        }

        values.CopyTo(offered);

        // MPI leaves rank 0's result of an exclusive scan undefined.
        reductionIsEmpty = reduction == Reduction.SumBefore && Rank == 0;
        reduceRequest = library.Reduce(reduction, Address(offered), Address(reduced), values.Length);
    }

    public bool TryEndReduce(Span<long> results)
    {
        Shared?.SendBacklog();
        if (!library.IsDone(reduceRequest)) return false;
        if (reductionIsEmpty) results.Clear();
        else reduced.AsSpan(0, results.Length).CopyTo(results);
        return true;
    }

    public ITransport Team(int size) =>
        size == Size && Shared is null && !Hosts.HasTwoLevels ? this : new SubsetTransport(this, size, Tag.Team);

    /// <summary>
    /// Only rank 0 hears of failures. It prints the first, and ends the others. They look all the same, because MPI
    /// moves a rank's messages only within its calls, and a wait on shared memory makes no other.
    /// </summary>
    public void ThrowIfRankFailed()
    {
        Beat();
        Shared?.SendBacklog();
        if (TryReceive(FailureTag, out _, out ReadOnlySpan<byte> message))
            throw new RankFailedException(new MessagePackReader(message.ToArray()).ReadString()!);
    }

    public void ReportFailure(string message) =>
        Send(FailureTag, 0, Packing.Pack((ref writer) => writer.Write(message)));

    /// <summary>Reclaims the buffers of finished sends, and returns whether all have finished.</summary>
    public bool FinishSends()
    {
        while (sending.TryPeek(out (nint Request, byte[] Buffer) oldest) && library.IsDone(oldest.Request))
        {
            byte[] buffer = sending.Dequeue().Buffer;
            if (buffer.Length == ParcelBytes) spareBuffers.Push(buffer);
            else if (buffer.Length == ChunkBytes && spareChunks.Count < MostSpareChunks) spareChunks.Push(buffer);
        }

        return sending.Count == 0;
    }

    /// <summary>
    /// Collective, once the ranks have met. Leaves no message unread, of which a library would warn, and every
    /// connection used in both directions.
    /// </summary>
    public void Quiesce()
    {
        SendBeats();
        pulse.IsStopped = true;
        long[] beats = new long[Size];
        foreach (int peer in pulse.Peers) beats[peer] = pulse.BeatsSent;
        this.Reduce(Reduction.Sum, beats);

        var backoff = new Backoff(this);
        while (pulse.BeatsHeard < beats[Rank] || !FinishSends())
        {
            Listen();
            backoff.Wait();
        }
    }

    /// <exception cref="TransportException">A peer has been silent for too long.</exception>
    public void Beat()
    {
        if (pulse.IsDue) SendBeats();
    }

    void SendBeats()
    {
        Listen();
        foreach (int peer in pulse.Peers) Send(PulseTag, peer, []);
        pulse.NoteSent();
    }

    // A beat is empty, so this leaves the receive buffer alone.
    void Listen()
    {
        while (library.Probe(PulseTag, out int from, out _))
        {
            nint request = library.Receive(null, 0, from, PulseTag);
            while (!library.IsDone(request)) Thread.Yield();
            pulse.NoteHeard(from);
        }
    }

    void Send(int tag, int to, ReadOnlySpan<byte> message)
    {
        byte[] buffer = message.Length switch
        {
            <= ParcelBytes => Reused(spareBuffers, ParcelBytes),
            <= ChunkBytes => Reused(spareChunks, ChunkBytes),
            _ => Pinned<byte>(message.Length),
        };
        message.CopyTo(buffer);
        nint request = library.Send(Address(buffer), message.Length, to, tag);
        sending.Enqueue((request, buffer));
    }

    byte[] Reused(Stack<byte[]> spares, int length)
    {
        if (spares.Count == 0) FinishSends();
        return spares.TryPop(out byte[]? spare) ? spare : Pinned<byte>(length);
    }

    bool TryReceive(int tag, out int from, out ReadOnlySpan<byte> message)
    {
        message = default;
        if (!library.Probe(tag, out from, out int length)) return false;
        if (received.Length < length) received = Pinned<byte>(Math.Max(length, ChunkBytes));
        nint request = library.Receive(Address(received), length, from, tag);
        while (!library.IsDone(request))
        {
            Beat();
            Thread.Yield();
        }

        message = received.AsSpan(0, length);
        return true;
    }

    static T[] Pinned<T>(int length) => GC.AllocateUninitializedArray<T>(length, pinned: true);

    static T* Address<T>(T[] pinned) where T : unmanaged =>
        (T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned));
}
