namespace Pdes.Transport.Mpi;

/// <summary>Finds the library that belongs with a launcher, on a host that may have several of one kind.</summary>
static class LibrarySearch
{
    const string SystemFolder = "/usr/bin";

    static readonly string[] LauncherPrefixes = ["hydra_", "orte", "prte", "mpiexec", "mpirun"];

    // Intel MPI has the last.
    static readonly string[] BesideBin = ["../lib", "../lib64", "../lib/release"];

    /// <summary>The folder of the launcher that started this process, perhaps through a script; null if none.</summary>
    public static string? FolderOfLauncher() =>
        Path.GetDirectoryName(Posix.AncestorPrograms().FirstOrDefault(IsLauncher));

    /// <summary>Null if none of that kind can be loaded.</summary>
    public static MpiLibrary? Find(MpiKind kind, string? launcherFolder = null) => FoldersToSearch(launcherFolder)
        .SelectMany(folder => FileNamesOf(kind).Select(name => Path.Combine(folder, name)))
        .Select(path => MpiLibrary.At(path, kind, out _))
        .FirstOrDefault(library => library?.Kind == kind);

    static bool IsLauncher(string program) =>
        LauncherPrefixes.Any(prefix => Path.GetFileName(program).StartsWith(prefix, StringComparison.Ordinal));

    /// <summary>The empty name leaves the search to the system, which tries one file name everywhere first.</summary>
    static IEnumerable<string> FoldersToSearch(string? launcherFolder)
    {
        IEnumerable<string> ofLauncher = launcherFolder is null
            ? []
            : BesideBin.Select(folder => Path.Combine(launcherFolder, folder));

        // The system's launcher goes with the system's library, whatever module the user has loaded.
        string? ofUser = launcherFolder == SystemFolder ? null : Environment.GetEnvironmentVariable("LD_LIBRARY_PATH");
        return [.. ofLauncher, .. ofUser?.Split(':', StringSplitOptions.RemoveEmptyEntries) ?? [], ""];
    }

    static string[] FileNamesOf(MpiKind kind) => kind == MpiKind.OpenMpi
        ? ["libmpi.so.40", "libmpi.40.dylib"]
        : ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", MpichLibrary.ImportedName];
}
