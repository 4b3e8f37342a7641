using System.Globalization;

namespace Pdes.Transport.Mpi;

/// <summary>The launcher cannot start this program as one MPI world. The message has the remedy.</summary>
sealed class LaunchException(string message) : Exception(message);

enum LauncherKind
{
    /// <summary>MPICH's or Microsoft's mpiexec, or <c>srun --mpi=pmi2</c>.</summary>
    Pmi,
    OpenMpi,

    /// <summary>An <c>srun</c> that gives its tasks no way to find each other through MPICH.</summary>
    SlurmWithoutPmi,
}

/// <summary>What the launcher's environment says about this process, known before any MPI library is loaded.</summary>
/// <param name="RanksOnHost">Null if the launcher does not say.</param>
sealed record Launch(LauncherKind Kind, int Rank, int Size, int? RanksOnHost)
{
    /// <summary>Null when no launcher started this process.</summary>
    public static Launch? Detect(Func<string, string?> environment)
    {
        if (Number("PMI_SIZE") is { } size) return new(LauncherKind.Pmi, Number("PMI_RANK") ?? 0, size, Number("MPI_LOCALNRANKS"));
        if (Number("OMPI_COMM_WORLD_SIZE") is { } world)
            return new(LauncherKind.OpenMpi, Number("OMPI_COMM_WORLD_RANK") ?? 0, world, Number("OMPI_COMM_WORLD_LOCAL_SIZE"));

        // A batch script has a task count too, but only a job step has started that many copies.
        return Number("SLURM_STEP_NUM_TASKS") is > 1 and var tasks ? new(LauncherKind.SlurmWithoutPmi, Number("SLURM_PROCID") ?? 0, tasks, null) : null;

        int? Number(string name) => int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;
    }

    /// <summary>A launcher that does not match the library would start separate worlds of one rank, and report no error.</summary>
    public void RefuseMismatch()
    {
        if (Kind == LauncherKind.OpenMpi)
            throw new LaunchException("This is Open MPI's launcher, and the program needs MPICH's. Install Debian's mpich, and start it with mpiexec.mpich or ./run-cluster.sh.");
        if (Kind == LauncherKind.SlurmWithoutPmi)
            throw new LaunchException($"srun started {Size} tasks that cannot find each other. Use srun --mpi=pmi2, or mpiexec.mpich inside sbatch.");
    }

    public void RefuseOtherSize(int worldSize)
    {
        if (worldSize != Size)
            throw new LaunchException($"The launcher started {Size} tasks, but MPI sees a world of {worldSize}. Use the launcher of the same MPI as the library: mpiexec.mpich, or srun --mpi=pmi2.");
    }
}
