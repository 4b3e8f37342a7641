using System.Globalization;

namespace Pdes.Transport.Mpi;

/// <summary>Knows each launcher by the variables that it gives its ranks.</summary>
sealed class LauncherVariables(Func<string, string?> environment)
{
    // A process manager is not an MPI: a site may have built either library for either.
    static readonly MpiKind[] ForPmi = [MpiKind.Mpich, MpiKind.OpenMpi], ForPmix = [MpiKind.OpenMpi, MpiKind.Mpich];

    /// <summary>
    /// An MPI's own launcher comes first, as it may have used srun to reach the hosts. A batch script has a task count
    /// too, but only a job step has started that many copies.
    /// </summary>
    public Launch? Read() => OpenMpi() ?? Prrte() ?? Hydra()
        ?? (Number("SLURM_STEP_NUM_TASKS") is { } tasks ? Srun(tasks) : Pals() ?? AnyProcessManager());

    Launch? OpenMpi()
    {
        if (Number("OMPI_COMM_WORLD_SIZE") is not { } size) return null;
        return new("Open MPI's mpiexec", [MpiKind.OpenMpi], Number("OMPI_COMM_WORLD_RANK") ?? 0)
        {
            Size = size,
            RankOnHost = Number("OMPI_COMM_WORLD_LOCAL_RANK"),
            RanksOnHost = Number("OMPI_COMM_WORLD_LOCAL_SIZE"),
        };
    }

    Launch? Prrte() => environment("PRTE_LAUNCHED") is not null && Number("PMIX_RANK") is { } rank
        ? new("Open MPI's prterun", [MpiKind.OpenMpi], rank)
        : null;

    Launch? Hydra()
    {
        if (Number("MPI_LOCALNRANKS") is not { } ranksOnHost) return null;

        // With -pmi-port it gives no size, and those of srun may be left over from reaching the host.
        bool usesPort = Number("PMI_ID") is not null;
        if ((Number("PMI_ID") ?? Number("PMI_RANK") ?? Number("PMIX_RANK")) is not { } rank) return null;
        return new("MPICH's mpiexec", [MpiKind.Mpich], rank)
        {
            Size = usesPort ? null : Number("PMI_SIZE"),
            RankOnHost = Number("MPI_LOCALRANKID"),
            RanksOnHost = ranksOnHost,
        };
    }

    Launch? Srun(int tasks)
    {
        if (tasks <= 1 || SlurmStep.IsTypedIntoShell(environment)) return null;
        (string name, MpiKind[] suits) = KindOfSrun();
        int nodes = Math.Max(1, Number("SLURM_STEP_NUM_NODES") ?? 1);
        return new(name, suits, Number("SLURM_PROCID") ?? 0)
        {
            Size = tasks,
            RankOnHost = Number("SLURM_LOCALID"),
            RanksOnHost = (tasks + nodes - 1) / nodes,
            IsInherited = !SlurmStep.IsTask(environment),
        };
    }

    (string Name, MpiKind[] Suits) KindOfSrun()
    {
        if (Number("PMI_SIZE") is not null) return ("srun --mpi=pmi2", ForPmi);
        if (Number("PMIX_RANK") is not null) return ("srun --mpi=pmix", ForPmix);
        if (Number("PALS_RANKID") is not null) return ("srun --mpi=cray_shasta", ForPmi);
        return ("srun", []);
    }

    Launch? Pals()
    {
        if (Number("PALS_RANKID") is not { } rank) return null;
        return new("HPE's PALS", ForPmi, rank)
        {
            Size = Number("PMI_SIZE"),
            RankOnHost = Number("PALS_LOCAL_RANKID"),
            RanksOnHost = Number("PALS_LOCAL_SIZE"),
        };
    }

    Launch? AnyProcessManager()
    {
        int? rank = Number("PMI_RANK") ?? Number("PMI_ID");
        int? size = Number("PMI_SIZE");
        if ((rank ?? size) is not null) return new("a PMI launcher", ForPmi, rank ?? 0) { Size = size };
        return Number("PMIX_RANK") is { } pmixRank ? new("a PMIx launcher", ForPmix, pmixRank) : null;
    }

    int? Number(string name) =>
        int.TryParse(environment(name), CultureInfo.InvariantCulture, out int value) ? value : null;
}
