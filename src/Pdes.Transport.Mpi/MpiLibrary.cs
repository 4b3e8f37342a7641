using System.Runtime.InteropServices;
using System.Text;

namespace Pdes.Transport.Mpi;

enum MpiKind
{
    /// <summary>MPICH, and the libraries with its binary interface: Intel's, Cray's and Microsoft's.</summary>
    Mpich,
    OpenMpi,
}

/// <summary>
/// The few MPI calls that the transport makes, all on the world and in bytes or 64-bit integers. A request is opaque.
/// </summary>
abstract unsafe class MpiLibrary(nint handle)
{
    public const string PathVariable = "PDES_MPI_LIBRARY";
    const int LongestVersion = 8192;

    public abstract MpiKind Kind { get; }

    /// <summary>The library's own description. It can be asked before <see cref="Start"/>.</summary>
    public string Version
    {
        get
        {
            byte* text = stackalloc byte[LongestVersion];
            int length;
            Check(((delegate* unmanaged<byte*, int*, int>)Export("MPI_Get_library_version"))(text, &length));
            string firstClause = Encoding.UTF8.GetString(text, length).Split('\n', ',', '\0')[0];
            return string.Join(' ', firstClause.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
        }
    }

    public static string NameOf(MpiKind kind) => kind == MpiKind.Mpich ? "MPICH" : "Open MPI";

    public static string PackageOf(MpiKind kind) => kind == MpiKind.Mpich ? "mpich" : "openmpi-bin";

    /// <summary>The library in a file, whatever its kind. Null if it cannot be used.</summary>
    /// <param name="problem">Why not, in words that go on from "which".</param>
    public static MpiLibrary? At(string path, MpiKind expected, out string problem)
    {
        SetUpUcx(expected);
        problem = $"is not an MPI library that {Environment.MachineName} can load";
        if (!NativeLibrary.TryLoad(path, out nint loaded)) return null;
        if (!NativeLibrary.TryGetExport(loaded, "MPI_Iallreduce", out _)) return null;
        if (NativeLibrary.TryGetExport(loaded, OpenMpiLibrary.WorldSymbol, out _)) return new OpenMpiLibrary(loaded);
        if (NativeLibrary.TryGetExport(loaded, MpichLibrary.OwnSymbol, out _)) return new MpichLibrary(loaded);
        problem = "has neither MPICH's binary interface nor Open MPI's. Name that MPI's libmpi.so.12 or libmpi.so.40";
        return null;
    }

    /// <summary>
    /// Joins the world, and returns this rank and the number of ranks. Any thread may then make calls, one at a time,
    /// but only this one may <see cref="Stop"/>.
    /// </summary>
    public abstract (int Rank, int Size) Start();

    /// <summary>After <see cref="Start"/>. An MPI may grant less than it was asked for.</summary>
    public bool AllowsAnyThread
    {
        get
        {
            int granted;
            Check(((delegate* unmanaged<int*, int>)Export("MPI_Query_thread"))(&granted));
            return granted >= (int)MPI.Threading.Serialized;
        }
    }

    public abstract void Stop(bool spansHosts);

    public abstract void Abort(int exitCode);

    public abstract nint Send(void* bytes, int length, int to, int tag);

    public abstract bool Probe(int tag, out int from, out int length);

    public abstract nint Receive(void* bytes, int length, int from, int tag);

    public abstract nint Reduce(Reduction reduction, long* values, long* results, int count);

    /// <summary>Once this has returned true, the request is gone.</summary>
    public abstract bool IsDone(nint request);

    protected nint Handle => handle;

    protected nint Export(string name) => NativeLibrary.GetExport(handle, name);

    protected static void Check(int code)
    {
        if (code != 0) throw new TransportException($"MPI failed with error {code}.");
    }

    /// <summary>UCX reads these as it is loaded.</summary>
    static void SetUpUcx(MpiKind kind)
    {
        // It would take over the signals that the runtime relies on.
        Posix.SetDefault("UCX_ERROR_SIGNALS", "");
        Posix.SetDefault("UCX_DEBUG_SIGNO", "0");

        // It would also try out its memory hooks by moving the end of the heap, while another thread may be using it.
        // Open MPI tells it of unmapped memory without them, so there it keeps its cache of registered memory.
        if (kind == MpiKind.OpenMpi) Posix.SetDefault("UCX_MEM_MMAP_HOOK_MODE", "none");
        else Posix.SetDefault("UCX_MEM_EVENTS", "no");
    }
}
