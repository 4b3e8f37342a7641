using System.Globalization;

namespace Pdes.Transport.Mpi;

/// <summary>The launcher cannot start this program as one MPI world. The message has the remedy.</summary>
/// <param name="isOfThisHost">Whether ranks on other hosts may not have the same trouble.</param>
sealed class LaunchException(string message, bool isOfThisHost = false) : Exception(message)
{
    public bool IsOfThisHost => isOfThisHost;
}

/// <summary>What the launcher's environment says about this process, known before any MPI library is loaded.</summary>
/// <param name="Suits">The libraries that may be able to talk to the launcher, the likeliest first.</param>
sealed record Launch(string Launcher, MpiKind[] Suits, int Rank, int Size, int RankOnHost, int RanksOnHost)
{
    // A process manager is not an MPI: a site may have built either library for either.
    static readonly MpiKind[] ForPmi = [MpiKind.Mpich, MpiKind.OpenMpi], ForPmix = [MpiKind.OpenMpi, MpiKind.Mpich];

    /// <summary>Whether a task of srun started this process, and may not have meant it as a rank.</summary>
    public bool IsInherited { get; private init; }

    /// <summary>Whether the launcher ends all ranks when one exits with an error.</summary>
    public bool EndsAllWithOne => Suits is [MpiKind.OpenMpi];

    /// <summary>Null when no launcher started this process.</summary>
    public static Launch? Detect(Func<string, string?> environment)
    {
        if (Number("OMPI_COMM_WORLD_SIZE") is { } world)
        {
            return Of("Open MPI's mpiexec", [MpiKind.OpenMpi], Number("OMPI_COMM_WORLD_RANK"), world,
                Number("OMPI_COMM_WORLD_LOCAL_RANK"), Number("OMPI_COMM_WORLD_LOCAL_SIZE"));
        }

        // A batch script has a task count too, but only a job step has started that many copies.
        int? stepTasks = Number("SLURM_STEP_NUM_TASKS");
        int? hydraRanks = Number("MPI_LOCALNRANKS");
        if (Number("PMI_SIZE") is { } size && (hydraRanks is not null || stepTasks is null))
        {
            MpiKind[] kinds = hydraRanks is null ? ForPmi : [MpiKind.Mpich];
            return Of("MPICH's mpiexec", kinds, Number("PMI_RANK"), size, Number("MPI_LOCALRANKID"), hydraRanks);
        }

        if (stepTasks is not (> 1 and var tasks) || SlurmStep.IsTypedIntoShell(environment)) return null;
        (string name, MpiKind[] suits) = KindOfSrun();
        int nodes = Math.Max(1, Number("SLURM_STEP_NUM_NODES") ?? 1);
        int tasksOnHost = (tasks + nodes - 1) / nodes;
        Launch step = Of(name, suits, Number("SLURM_PROCID"), tasks, Number("SLURM_LOCALID"), tasksOnHost);
        return step with { IsInherited = !SlurmStep.IsTask(environment) };

        (string Name, MpiKind[] Suits) KindOfSrun()
        {
            if (Number("PMI_SIZE") is not null) return ("srun --mpi=pmi2", ForPmi);
            if (Number("PMIX_RANK") is not null) return ("srun --mpi=pmix", ForPmix);
            return ("srun", []);
        }

        int? Number(string name) =>
            int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;

        static Launch Of(string name, MpiKind[] suits, int? rank, int size, int? rankOnHost, int? ranksOnHost) =>
            new(name, suits, rank ?? 0, size, rankOnHost ?? rank ?? 0, ranksOnHost ?? size);
    }

    /// <param name="path">The user's own choice of library, which has the last word.</param>
    public MpiLibrary LoadLibrary(string? path)
    {
        string host = Environment.MachineName;
        if (path is not null)
        {
            return MpiLibrary.At(path) ?? throw new LaunchException(
                $"{MpiLibrary.PathVariable} names '{path}', which is not an MPI library that {host} can load.",
                isOfThisHost: true);
        }

        if (Suits is [])
        {
            string inShell = IsInherited ? " In a shell inside the step, --threads N runs this process alone." : "";
            throw new LaunchException($"srun started {Size} tasks that cannot find each other. "
                + $"Use srun --mpi=pmi2 or --mpi=pmix, or mpiexec inside sbatch.{inShell}");
        }

        if (Suits is [MpiKind.OpenMpi] && LibraryOfLauncher() is { } own) return own;
        foreach (MpiKind kind in Suits)
            if (MpiLibrary.Find(kind) is { } library) return library;
        throw new LaunchException(
            $"{Launcher} needs {string.Join(" or ", Suits.Select(MpiLibrary.NameOf))}, and {host} has none. "
            + $"Install it (Debian: apt install {MpiLibrary.PackageOf(Suits[0])}), "
            + $"or name its library in {MpiLibrary.PathVariable}.",
            isOfThisHost: true);
    }

    /// <summary>A library that cannot talk to the launcher starts worlds of one rank, and reports no error.</summary>
    /// <param name="isUsersChoice">Whether the user named the library.</param>
    public void RefuseOtherSize(int worldSize, MpiKind kind, bool isUsersChoice)
    {
        if (worldSize == Size) return;
        string library = MpiLibrary.NameOf(kind);
        string otherWay = Suits is [_] ? "MPI" : "--mpi of srun";
        string remedy = isUsersChoice
            ? $"{MpiLibrary.PathVariable} names a library of {library} that cannot talk to {Launcher}. "
                + "Unset it, or use that library's launcher."
            : $"This build of {library} cannot talk to {Launcher}. Use another {otherWay}, "
                + $"or name the launcher's library in {MpiLibrary.PathVariable}.";
        throw new LaunchException($"The launcher started {Size} tasks, but MPI sees a world of {worldSize}. {remedy}");
    }

    /// <summary>Open MPI 4 and 5 give their libraries one name, and the system's may not be this launcher's.</summary>
    static MpiLibrary? LibraryOfLauncher()
    {
        if (Path.GetDirectoryName(Posix.ParentProgram()) is not { } folder) return null;
        return MpiLibrary.Find(MpiKind.OpenMpi, Path.Combine(folder, "..", "lib"));
    }
}
