namespace Pdes.Transport.Mpi;

/// <summary>The launcher cannot start this program as one MPI world. The message has the remedy.</summary>
/// <param name="isThisRanksToTell">False where another rank is sure to have the same trouble, and tells it.</param>
sealed class LaunchException(string message, bool isThisRanksToTell) : Exception(message)
{
    public bool IsThisRanksToTell => isThisRanksToTell;
}

/// <summary>What the launcher's environment says about this process, known before any MPI library is loaded.</summary>
/// <param name="Suits">The libraries that may be able to talk to the launcher, the likeliest first.</param>
sealed record Launch(string Launcher, MpiKind[] Suits, int Rank)
{
    /// <summary>Null if the launcher tells only the MPI library.</summary>
    public int? Size { get; init; }

    public int? RankOnHost { get; init; }

    public int? RanksOnHost { get; init; }

    /// <summary>Whether a task of srun started this process, and may not have meant it as a rank.</summary>
    public bool IsInherited { get; init; }

    /// <summary>Whether the launcher ends all ranks when one exits with an error.</summary>
    public bool EndsAllWithOne => Suits is [MpiKind.OpenMpi];

    /// <summary>Null when no launcher started this process.</summary>
    public static Launch? Detect(Func<string, string?> environment) => new LauncherVariables(environment).Read();

    /// <summary>For a trouble that every rank has.</summary>
    public LaunchException Refusal(string message) => new(message, isThisRanksToTell: Rank == 0);

    /// <param name="path">The user's own choice of library, which has the last word.</param>
    public MpiLibrary LoadLibrary(string? path)
    {
        if (path is not null)
        {
            MpiKind expected = Suits is [MpiKind only] ? only : MpiKind.Mpich;
            return MpiLibrary.At(path, expected, out string problem)
                ?? throw RefusalOnHost($"{MpiLibrary.PathVariable} names '{path}', which {problem}.");
        }

        if (Suits is [])
        {
            string inShell = IsInherited ? " In a shell inside the step, --threads N runs this process alone." : "";
            throw Refusal($"srun started {Size} tasks that cannot find each other. "
                + $"Use srun --mpi=pmi2 or --mpi=pmix, or mpiexec inside sbatch.{inShell}");
        }

        // Only a launcher of one kind comes with a library.
        string? launcherFolder = Suits is [_] ? LibrarySearch.FolderOfLauncher() : null;
        foreach (MpiKind kind in Suits)
            if (LibrarySearch.Find(kind, launcherFolder) is { } library) return library;
        throw RefusalOnHost(
            $"{Launcher} needs {string.Join(" or ", Suits.Select(MpiLibrary.NameOf))}, "
            + $"and {Environment.MachineName} has none. "
            + $"Install it (Debian: apt install {MpiLibrary.PackageOf(Suits[0])}), "
            + $"or name its library in {MpiLibrary.PathVariable}.");
    }

    /// <summary>A library that cannot talk to the launcher starts worlds of one rank, and reports no error.</summary>
    /// <param name="isUsersChoice">Whether the user named the library.</param>
    /// <returns>Null if the world can be the one that the launcher started.</returns>
    public LaunchException? RefusalOfWorld(int worldSize, MpiKind kind, bool isUsersChoice)
    {
        int leastSize = Size ?? Math.Max(Rank + 1, RanksOnHost ?? 1);
        if (Size is null ? worldSize >= leastSize : worldSize == Size) return null;

        string library = MpiLibrary.NameOf(kind);
        string otherWay = Suits is [_] ? "MPI" : "--mpi of srun";
        string remedy = isUsersChoice
            ? $"{MpiLibrary.PathVariable} names a library of {library} that cannot talk to {Launcher}. "
                + "Unset it, or use that library's launcher."
            : $"This build of {library} cannot talk to {Launcher}. Use another {otherWay}, "
                + $"or name the launcher's library in {MpiLibrary.PathVariable}.";

        // Without a size, rank 0 may find nothing amiss in a world of one. Rank 1 always does.
        int teller = Size is null ? 1 : 0;
        string tasks = Size is null ? "several" : $"{Size}";
        return new(
            $"The launcher started {tasks} tasks, but MPI sees a world of {worldSize}. {remedy}",
            isThisRanksToTell: Rank == teller);
    }

    /// <summary>For a trouble that ranks on other hosts may not have.</summary>
    LaunchException RefusalOnHost(string message) => new(message, isThisRanksToTell: (RankOnHost ?? Rank) == 0);
}
