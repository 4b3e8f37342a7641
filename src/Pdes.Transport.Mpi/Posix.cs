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

    /// <summary>The files of the programs that started this one, the nearest first, where the system tells.</summary>
    public static IEnumerable<string> AncestorPrograms()
    {
        for (string? process = ParentOf("self"); process is not (null or "0"); process = ParentOf(process))
            if (ProgramOf(process) is { } program) yield return program;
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

    static string? ParentOf(string process) => Seat.TryRead($"/proc/{process}/status")?.Split('\n')
        .FirstOrDefault(line => line.StartsWith("PPid:", StringComparison.Ordinal))?.Split('\t')[^1];

    static string? ProgramOf(string process)
    {
        try
        {
            return new FileInfo($"/proc/{process}/exe").LinkTarget;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [LibraryImport("libc", EntryPoint = "sched_getaffinity")]
    private static partial int GetAffinity(int process, nuint length, Span<byte> mask);

    [LibraryImport("libc", EntryPoint = "close")]
    private static partial int Close(int descriptor);

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
