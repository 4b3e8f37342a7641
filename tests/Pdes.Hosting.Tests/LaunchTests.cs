using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Tests;

public sealed class LaunchTests
{
    [TestCase("PMI_SIZE=4 PMI_RANK=3 MPI_LOCALNRANKS=2", "Mpich 3 4")]
    [TestCase("PMI_SIZE=4 PMI_RANK=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4", "Mpich 1 4")]
    [TestCase("PMIX_RANK=1 SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=4", "OpenMpi 1 4")]
    [TestCase("OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=1", "OpenMpi 1 2")]
    [TestCase("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2", " 2 4")]
    [TestCase("SLURM_NTASKS=4 SLURM_PROCID=0", null)]
    [TestCase("HOME=x", null)]
    public void The_launcher_is_read_from_the_environment(string variables, string? expected)
    {
        Dictionary<string, string> environment = variables.Split(' ')
            .Select(pair => pair.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        string? detected = Launch.Detect(environment.GetValueOrDefault) is { } launch
            ? $"{string.Join('/', launch.Suits)} {launch.Rank} {launch.Size}"
            : null;
        Assert.That(detected, Is.EqualTo(expected));
    }
}
