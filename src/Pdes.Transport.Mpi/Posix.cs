using System.Runtime.InteropServices;

namespace Pdes.Transport.Mpi;

static partial class Posix
{
    const int MostCores = 8192;

    /// <summary>A bit for each core that this process may run on; none where the system does not say.</summary>
    public static byte[] Affinity()
    {
        Span<byte> mask = stackalloc byte[MostCores / 8];
        bool isKnown = OperatingSystem.IsLinux() && GetAffinity(process: 0, (nuint)mask.Length, mask) == 0;
        return isKnown ? [.. mask.TrimEnd((byte)0)] : [];
    }

    /// <summary>The file of the program that started this one; null where the system does not say.</summary>
    public static string? ParentProgram()
    {
        try
        {
            return OperatingSystem.IsLinux() ? new FileInfo($"/proc/{GetParent()}/exe").LinkTarget : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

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

    [LibraryImport("libc", EntryPoint = "sched_getaffinity")]
    private static partial int GetAffinity(int process, nuint length, Span<byte> mask);

    [LibraryImport("libc", EntryPoint = "getppid")]
    private static partial int GetParent();

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
