using System.Runtime.InteropServices;
using static MPI.Unsafe;

namespace Pdes.Transport.Mpi;

/// <summary>
/// MPI.NET's raw calls, which allocate nothing.
/// It imports Microsoft's library, so that name is pointed at the one found.
/// </summary>
sealed unsafe class MpichLibrary(nint handle) : MpiLibrary(handle)
{
    public const string ImportedName = "msmpi.dll";

    /// <summary>Part of MPICH's binary interface, and not of the standard one that MPI 5 has beside it.</summary>
    public const string OwnSymbol = "MPIR_Dup_fn";

    static readonly TimeSpan ClosingPause = TimeSpan.FromMilliseconds(300);

    // MPI.NET has no non-blocking collectives.
    delegate* unmanaged<long*, long*, int, int, int, int, int*, int> allReduce, scan;

    public override MpiKind Kind => MpiKind.Mpich;

    public override (int Rank, int Size) Start()
    {
        DllImportResolver toLibraryFound = (name, _, _) => name == ImportedName ? Handle : 0;
        NativeLibrary.SetDllImportResolver(typeof(MPI.Unsafe).Assembly, toLibraryFound);
        allReduce = (delegate* unmanaged<long*, long*, int, int, int, int, int*, int>)Export("MPI_Iallreduce");
        scan = (delegate* unmanaged<long*, long*, int, int, int, int, int*, int>)Export("MPI_Iexscan");

        // MPI.NET would pass real arguments on without their terminating zeros.
        string[]? noArguments = null;
        _ = new MPI.Environment(ref noArguments, MPI.Threading.Serialized);
        return (MPI.Communicator.world.Rank, MPI.Communicator.world.Size);
    }

    public override void Stop(bool spansHosts)
    {
        // Over TCP, MPICH 4.0 hangs if one rank starts to close while another still polls (its pull request 6596).
        if (spansHosts || Environment.GetEnvironmentVariable("UCX_TLS") is not null) Thread.Sleep(ClosingPause);
        Check(MPI_Finalize());
    }

    public override void Abort(int exitCode) => MPI.Environment.Abort(exitCode);

    public override nint Send(void* bytes, int length, int to, int tag)
    {
        Check(MPI_Isend((nint)bytes, length, MPI_BYTE, to, tag, MPI_COMM_WORLD, out int request));
        return request;
    }

    public override bool Probe(int tag, out int from, out int length)
    {
        Check(MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, out int found, out MPI_Status status));
        from = status.MPI_SOURCE;
        length = 0;
        if (found != 0) Check(MPI_Get_count(ref status, MPI_BYTE, out length));
        return found != 0;
    }

    public override nint Receive(void* bytes, int length, int from, int tag)
    {
        Check(MPI_Irecv((nint)bytes, length, MPI_BYTE, from, tag, MPI_COMM_WORLD, out int request));
        return request;
    }

    public override nint Reduce(Reduction reduction, long* values, long* results, int count)
    {
        var collective = reduction == Reduction.SumBefore ? scan : allReduce;
        int operation = reduction == Reduction.Min ? MPI_MIN : MPI_SUM;
        int request;
        Check(collective(values, results, count, MPI_LONG_LONG, operation, MPI_COMM_WORLD, &request));
        return request;
    }

    public override bool IsDone(nint request)
    {
        int own = (int)request;
        Check(MPI_Test(ref own, out int done, out _));
        return done != 0;
    }
}
