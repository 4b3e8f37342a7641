using System.Globalization;

namespace Pdes.Transport.Mpi;

/// <summary>The launcher cannot start this program as one MPI world. The message has the remedy.</summary>
/// <param name="isOfThisHost">Whether ranks on other hosts may not have the same trouble.</param>
sealed class LaunchException(string message, bool isOfThisHost = false) : Exception(message)
{
    public bool IsOfThisHost => isOfThisHost;
}

/// <summary>What the launcher's environment says about this process, known before any MPI library is loaded.</summary>
/// <param name="Needs">The library that can talk to the launcher; null if none can.</param>
sealed record Launch(string Launcher, MpiKind? Needs, int Rank, int Size, int RankOnHost, int RanksOnHost)
{
    /// <summary>Null when no launcher started this process.</summary>
    public static Launch? Detect(Func<string, string?> environment)
    {
        if (Number("OMPI_COMM_WORLD_SIZE") is { } world)
        {
            return Of("Open MPI's mpiexec", MpiKind.OpenMpi, Number("OMPI_COMM_WORLD_RANK"), world,
                Number("OMPI_COMM_WORLD_LOCAL_RANK"), Number("OMPI_COMM_WORLD_LOCAL_SIZE"));
        }

        // A batch script has a task count too, but only a job step has started that many copies.
        int? stepTasks = Number("SLURM_STEP_NUM_TASKS");
        if (Number("PMI_SIZE") is { } size && (Number("MPI_LOCALNRANKS") is not null || stepTasks is null))
        {
            return Of("MPICH's mpiexec", MpiKind.Mpich, Number("PMI_RANK"), size,
                Number("MPI_LOCALRANKID"), Number("MPI_LOCALNRANKS"));
        }

        if (stepTasks is not (> 1 and var tasks)) return null;
        (string name, MpiKind? needs) = KindOfSrun();
        int nodes = Math.Max(1, Number("SLURM_STEP_NUM_NODES") ?? 1);
        return Of(name, needs, Number("SLURM_PROCID"), tasks, Number("SLURM_LOCALID"), (tasks + nodes - 1) / nodes);

        (string Name, MpiKind? Needs) KindOfSrun()
        {
            if (Number("PMI_SIZE") is not null) return ("srun --mpi=pmi2", MpiKind.Mpich);
            if (Number("PMIX_RANK") is not null) return ("srun --mpi=pmix", MpiKind.OpenMpi);
            return ("srun", null);
        }

        int? Number(string name) =>
            int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;

        static Launch Of(string name, MpiKind? needs, int? rank, int size, int? rankOnHost, int? ranksOnHost) =>
            new(name, needs, rank ?? 0, size, rankOnHost ?? rank ?? 0, ranksOnHost ?? size);
    }

    /// <summary>
    /// A library that does not match the launcher would start separate worlds of one rank, and report no error.
    /// </summary>
    /// <param name="path">The user's own choice of library.</param>
    public MpiLibrary LoadLibrary(string? path)
    {
        if (Needs is not { } kind)
        {
            throw new LaunchException($"srun started {Size} tasks that cannot find each other. "
                + "Use srun --mpi=pmi2, or mpiexec inside sbatch.");
        }

        MpiLibrary? library = MpiLibrary.Find(kind, path);
        if (library is null) throw new LaunchException(WhyNotLoaded(kind, path), isOfThisHost: true);
        if (library.Kind == kind) return library;
        throw new LaunchException($"{Launcher} needs {MpiLibrary.NameOf(kind)}, "
            + $"but {MpiLibrary.PathVariable} names a library of {MpiLibrary.NameOf(library.Kind)}. "
            + "Unset it, or use that library's launcher.");
    }

    public void RefuseOtherSize(int worldSize)
    {
        if (worldSize == Size) return;
        throw new LaunchException($"The launcher started {Size} tasks, but MPI sees a world of {worldSize}. "
            + "Use the launcher of the same MPI as the library: its own mpiexec, or for MPICH srun --mpi=pmi2.");
    }

    string WhyNotLoaded(MpiKind kind, string? path)
    {
        string host = Environment.MachineName;
        if (path is not null)
            return $"{MpiLibrary.PathVariable} names '{path}', which is not an MPI library that {host} can load.";
        return $"{Launcher} needs {MpiLibrary.NameOf(kind)}, and {host} has none. "
            + $"Install it (Debian: apt install {MpiLibrary.PackageOf(kind)}), "
            + $"or name its library in {MpiLibrary.PathVariable}.";
    }
}
