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

    /// <summary>Null if none of that kind can be loaded.</summary>
    /// <param name="folder">By default, wherever the system looks.</param>
    public static MpiLibrary? Find(MpiKind kind, string folder = "") => FileNamesOf(kind)
        .Select(name => At(Path.Combine(folder, name)))
        .FirstOrDefault(library => library?.Kind == kind);

    /// <summary>The library in a file, whatever its kind. Null if it cannot be loaded.</summary>
    public static MpiLibrary? At(string path)
    {
        // UCX would take over the signals that the runtime relies on.
        Posix.SetDefault("UCX_ERROR_SIGNALS", "");
        Posix.SetDefault("UCX_DEBUG_SIGNO", "0");

        // It would also try out its memory hooks by moving the end of the heap, while another thread may be using it.
        Posix.SetDefault("UCX_MEM_EVENTS", "no");
        if (!NativeLibrary.TryLoad(path, out nint loaded)) return null;
        if (!NativeLibrary.TryGetExport(loaded, "MPI_Iallreduce", out _)) return null;
        bool isOpenMpi = NativeLibrary.TryGetExport(loaded, OpenMpiLibrary.WorldSymbol, out _);
        return isOpenMpi ? new OpenMpiLibrary(loaded) : new MpichLibrary(loaded);
    }

    /// <summary>
    /// Joins the world, and returns this rank and the number of ranks. Any thread may then make calls, one at a time,
    /// but only this one may <see cref="Stop"/>.
    /// </summary>
    public abstract (int Rank, int Size) Start();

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

    static string[] FileNamesOf(MpiKind kind) => kind == MpiKind.OpenMpi
        ? ["libmpi.so.40", "libmpi.40.dylib"]
        : ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", MpichLibrary.ImportedName];
}
