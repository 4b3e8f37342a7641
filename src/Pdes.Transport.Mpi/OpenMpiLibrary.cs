using unsafe Collective = delegate* unmanaged<long*, long*, int, nint, nint, nint, nint*, int>;
using unsafe Transfer = delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>;

namespace Pdes.Transport.Mpi;

/// <summary>Open MPI, whose handles are the addresses of objects that the library exports.</summary>
sealed unsafe class OpenMpiLibrary : MpiLibrary
{
    public const string WorldSymbol = "ompi_mpi_comm_world";
    const int AnySource = -1, Serialized = 2, Multiple = 3;

    readonly nint world, bytes, longs, min, sum;
    readonly Transfer send, receive;
    readonly Collective allReduce, scan;
    readonly delegate* unmanaged<int, int, nint, int*, Status*, int> probe;
    readonly delegate* unmanaged<nint*, int*, Status*, int> test;

    public OpenMpiLibrary(nint handle) : base(handle)
    {
        world = Export(WorldSymbol);
        bytes = Export("ompi_mpi_byte");
        longs = Export("ompi_mpi_long_long_int");
        min = Export("ompi_mpi_op_min");
        sum = Export("ompi_mpi_op_sum");
        send = (Transfer)Export("MPI_Isend");
        receive = (Transfer)Export("MPI_Irecv");
        allReduce = (Collective)Export("MPI_Iallreduce");
        scan = (Collective)Export("MPI_Iexscan");
        probe = (delegate* unmanaged<int, int, nint, int*, Status*, int>)Export("MPI_Iprobe");
        test = (delegate* unmanaged<nint*, int*, Status*, int>)Export("MPI_Test");
    }

    public override MpiKind Kind => MpiKind.OpenMpi;

    /// <summary>
    /// Older ones give UCX a worker for one thread unless calls may overlap (Open MPI's pull request 12577).
    /// </summary>
    /// <param name="description">Such as "Open MPI v4.1.4".</param>
    public static bool HonoursSerialized(string description)
    {
        string number = string.Concat(description.SkipWhile(letter => !char.IsAsciiDigit(letter))
            .TakeWhile(letter => char.IsAsciiDigit(letter) || letter == '.'));
        if (!System.Version.TryParse(number, out Version? version)) return false;
        return version >= (version.Major == 4 ? new Version(4, 1, 7) : new Version(5, 0, 4));
    }

    public override (int Rank, int Size) Start()
    {
        int provided, rank, size;
        var initialize = (delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread");
        Check(initialize(null, null, HonoursSerialized(Version) ? Serialized : Multiple, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(world, &size));
        return (rank, size);
    }

    public override void Stop(bool spansHosts) => Check(((delegate* unmanaged<int>)Export("MPI_Finalize"))());

    public override void Abort(int exitCode) =>
        Check(((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(world, exitCode));

    public override nint Send(void* bytes, int length, int to, int tag) => Begin(send, bytes, length, to, tag);

    public override nint Receive(void* bytes, int length, int from, int tag) =>
        Begin(receive, bytes, length, from, tag);

    public override bool Probe(int tag, out int from, out int length)
    {
        int found;
        Status status = default;
        Check(probe(AnySource, tag, world, &found, &status));
        from = status.Source;
        length = (int)status.Bytes;
        return found != 0;
    }

    public override nint Reduce(Reduction reduction, long* values, long* results, int count)
    {
        Collective collective = reduction == Reduction.SumBefore ? scan : allReduce;
        nint operation = reduction == Reduction.Min ? min : sum;
        nint request;
        Check(collective(values, results, count, longs, operation, world, &request));
        return request;
    }

    public override bool IsDone(nint request)
    {
        int done;
        Check(test(&request, &done, null));
        return done != 0;
    }

    nint Begin(Transfer transfer, void* buffer, int length, int other, int tag)
    {
        nint request;
        Check(transfer(buffer, length, bytes, other, tag, world, &request));
        return request;
    }

    readonly record struct Status(int Source, int Tag, int Error, int Cancelled, nuint Bytes);
}
