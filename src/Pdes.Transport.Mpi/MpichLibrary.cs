using System.Runtime.InteropServices;

namespace Pdes.Transport.Mpi;

/// <summary>Points MPI.NET, which imports Microsoft's library, at any library with MPICH's binary interface.</summary>
static unsafe partial class MpichLibrary
{
    const string ImportedName = "msmpi.dll";
    static readonly string[] Candidates = OperatingSystem.IsWindows() ? [ImportedName] : ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    public static int CoresOnHost => OperatingSystem.IsLinux() ? OnlineProcessors() : Environment.ProcessorCount;

    public static void Load()
    {
        if (!OperatingSystem.IsWindows())
        {
            // UCX would take over the signals that the runtime relies on.
            _ = SetNativeVariable("UCX_ERROR_SIGNALS", "", overwrite: 0);
            _ = SetNativeVariable("UCX_DEBUG_SIGNO", "0", overwrite: 0);
        }

        nint library = 0;
        if (!Candidates.Any(name => NativeLibrary.TryLoad(name, out library)))
            throw new LaunchException($"No MPICH library ({Candidates[0]}) was found. Install it (Debian: apt install mpich), or start the program without a launcher to use threads.");
        DllImportResolver resolver = (name, _, _) => name == ImportedName ? library : 0;
        NativeLibrary.SetDllImportResolver(typeof(MPI.Unsafe).Assembly, resolver);
        NativeLibrary.SetDllImportResolver(typeof(MpichLibrary).Assembly, resolver);
    }

    /// <summary>Keeps the library from adding its own line about an abort to our one message.</summary>
    public static void CloseStandardError()
    {
        if (!OperatingSystem.IsWindows()) _ = Close(2);
    }

    // MPI.NET has no non-blocking collectives.
    [LibraryImport(ImportedName)]
    public static partial int MPI_Iallreduce(long* send, long* receive, int count, int type, int operation, int communicator, int* request);

    [LibraryImport(ImportedName)]
    public static partial int MPI_Iexscan(long* send, long* receive, int count, int type, int operation, int communicator, int* request);

    [LibraryImport("libc", EntryPoint = "get_nprocs")]
    private static partial int OnlineProcessors();

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetNativeVariable(string name, string value, int overwrite);
}
