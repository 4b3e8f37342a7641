using System.Runtime.InteropServices;

namespace Pdes.Transport.Mpi;

static partial class Posix
{
    /// <summary>All the host's cores, even if this process is bound to one.</summary>
    public static int CoresOnHost => OperatingSystem.IsLinux() ? OnlineProcessors() : Environment.ProcessorCount;

    /// <summary>Sets a variable where native libraries can see it, unless the user has set it.</summary>
    public static void SetDefault(string name, string value)
    {
        if (!OperatingSystem.IsWindows()) _ = SetVariable(name, value, overwrite: 0);
    }

    /// <summary>Keeps a library from adding its own line about an abort to our one message.</summary>
    public static void CloseStandardError()
    {
        if (!OperatingSystem.IsWindows()) _ = Close(2);
    }

    [LibraryImport("libc", EntryPoint = "get_nprocs")]
    private static partial int OnlineProcessors();

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
