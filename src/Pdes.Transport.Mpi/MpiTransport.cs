using System.Runtime.InteropServices;
using MessagePack;
using static MPI.Unsafe;

namespace Pdes.Transport.Mpi;

/// <summary>
/// The transport over MPI.NET's raw calls, which allocate nothing. Only non-blocking calls are used, as
/// MPICH spins in the blocking ones. Every buffer that MPI sees is pinned for life.
/// </summary>
sealed unsafe class MpiTransport(int rank, int size, int ranksOnHost) : ITransport
{
    const int FailureTag = 100;

    readonly Queue<(int Request, byte[] Buffer)> sending = new();
    readonly Stack<byte[]> spareBuffers = new();
    byte[] received = Pinned<byte>(Kernel.Channels.BatchBytes);
    long[] offered = [], reduced = [];
    int reduceRequest;
    bool reductionIsEmpty;

    public int Rank => rank;

    public int Size => size;

    public int RanksOnHost => ranksOnHost;

    // A rank that sees one core has most likely been bound to it by the launcher, with others bound elsewhere.
    public int Cores { get; } = System.Environment.ProcessorCount > 1 ? System.Environment.ProcessorCount : MpichLibrary.CoresOnHost;

    public void Send(Lane lane, int to, ReadOnlySpan<byte> message) => Send((int)lane, to, message);

    public bool TryReceive(Lane lane, out int from, out ReadOnlySpan<byte> message) => TryReceive((int)lane, out from, out message);

    public void BeginReduce(Reduction reduction, ReadOnlySpan<long> values)
    {
        if (offered.Length < values.Length) (offered, reduced) = (Pinned<long>(values.Length), Pinned<long>(values.Length));
        values.CopyTo(offered);

        // MPI leaves rank 0's result of an exclusive scan undefined.
        reductionIsEmpty = reduction == Reduction.SumBefore && rank == 0;
        int request, operation = reduction == Reduction.Min ? MPI_MIN : MPI_SUM;
        fixed (long* send = offered, receive = reduced)
        {
            Check(reduction == Reduction.SumBefore
                ? MpichLibrary.MPI_Iexscan(send, receive, values.Length, MPI_LONG_LONG, operation, MPI_COMM_WORLD, &request)
                : MpichLibrary.MPI_Iallreduce(send, receive, values.Length, MPI_LONG_LONG, operation, MPI_COMM_WORLD, &request));
        }

        reduceRequest = request;
    }

    public bool TryEndReduce(Span<long> results)
    {
        if (!IsDone(reduceRequest)) return false;
        if (reductionIsEmpty) results.Clear();
        else reduced.AsSpan(0, results.Length).CopyTo(results);
        return true;
    }

    /// <summary>Only rank 0 hears of failures. It prints the first, and ends the others.</summary>
    public void ThrowIfRankFailed()
    {
        if (rank == 0 && TryReceive(FailureTag, out _, out ReadOnlySpan<byte> message))
            throw new RankFailedException(new MessagePackReader(message.ToArray()).ReadString()!);
    }

    public void ReportFailure(string message) => Send(FailureTag, 0, Packing.Pack((ref writer) => writer.Write(message)));

    /// <summary>Reclaims the buffers of finished sends, and returns whether all have finished.</summary>
    public bool FinishSends()
    {
        while (sending.TryPeek(out (int Request, byte[] Buffer) oldest) && IsDone(oldest.Request))
            if (sending.Dequeue().Buffer is { Length: Kernel.Channels.BatchBytes } buffer) spareBuffers.Push(buffer);
        return sending.Count == 0;
    }

    void Send(int tag, int to, ReadOnlySpan<byte> message)
    {
        if (spareBuffers.Count == 0) FinishSends();
        if (message.Length > Kernel.Channels.BatchBytes || !spareBuffers.TryPop(out byte[]? buffer))
            buffer = Pinned<byte>(Math.Max(message.Length, Kernel.Channels.BatchBytes));
        message.CopyTo(buffer);
        Check(MPI_Isend(Address(buffer), message.Length, MPI_BYTE, to, tag, MPI_COMM_WORLD, out int request));
        sending.Enqueue((request, buffer));
    }

    bool TryReceive(int tag, out int from, out ReadOnlySpan<byte> message)
    {
        Check(MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, out int found, out MPI_Status status));
        from = status.MPI_SOURCE;
        message = default;
        if (found == 0) return false;

        Check(MPI_Get_count(ref status, MPI_BYTE, out int length));
        if (received.Length < length) received = Pinned<byte>(length);
        Check(MPI_Irecv(Address(received), length, MPI_BYTE, from, tag, MPI_COMM_WORLD, out int request));
        while (!IsDone(request)) Thread.Yield();
        message = received.AsSpan(0, length);
        return true;
    }

    static bool IsDone(int request)
    {
        Check(MPI_Test(ref request, out int done, out _));
        return done != 0;
    }

    static T[] Pinned<T>(int length) => GC.AllocateUninitializedArray<T>(length, pinned: true);

    static nint Address(byte[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    static void Check(int code)
    {
        if (code != MPI_SUCCESS) throw new IOException($"MPI failed: {MPI.Environment.TranslateErrorIntoException(code).Message}");
    }
}
