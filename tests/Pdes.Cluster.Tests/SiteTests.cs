namespace Pdes.Cluster.Tests;

/// <summary>The program under the bindings, process managers and libraries of other sites.</summary>
public sealed class SiteTests
{
    const string OpenMpiLibrary = "libmpi.so.40", MpichLibrary = "libmpich.so.12";

    // Each leaves a real launcher's connection in place, behind the variables of srun.
    static readonly string[] AsPmix = Shell("""
        PMIX_RANK=$PMI_ID SLURM_PROCID=$PMI_ID SLURM_STEP_NUM_TASKS=2 exec env -u MPI_LOCALNRANKS "$@"
        """);

    static readonly string[] AsPmi2 = Shell("""
        PMI_SIZE=2 SLURM_PROCID=$OMPI_COMM_WORLD_RANK SLURM_STEP_NUM_TASKS=2 exec env -u OMPI_COMM_WORLD_SIZE "$@"
        """);

    static string[] Doctor => [Programs.Product, "doctor"];

    [Test]
    public void Auto_uses_the_cores_of_all_ranks_and_not_those_that_one_sees()
    {
        Assume.That(Environment.ProcessorCount, Is.GreaterThan(1));
        string[] run = [Programs.Product, "run", "phold-small", "--set", "end=5"];
        Exit apart = Child.Run(["mpiexec.mpich", "-bind-to", "hwthread", "-n", "2", .. run]);
        Exit together = Child.Run([.. Programs.OnOneCore, "mpiexec.mpich", "-n", "2", .. run]);
        Assert.That((apart.Code, together.Code), Is.EqualTo((0, 0)));
        Assert.That(apart.Error, Does.Contain("Using ").And.Not.Contain("one core"));
        Assert.That(together.Error, Does.Contain("there is one core"));
    }

    [Test]
    public void MPICH_runs_under_pmix([Values] bool isNamed)
    {
        using var mocks = new Mocks();
        string[] site = isNamed ? ["env", $"PDES_MPI_LIBRARY={MpichLibrary}"] : mocks.Without(OpenMpiLibrary);
        Exit exit = Child.Run(["mpiexec.mpich", "-pmi-port", "-n", "2", .. AsPmix, .. site, .. Doctor]);
        Assert.That(exit.Output, Does.Contain("srun --mpi=pmix").And.Contain("MPICH Version"), exit.Error);
    }

    [Test]
    public void Open_MPI_runs_under_pmi2([Values] bool isNamed)
    {
        using var mocks = new Mocks();
        string[] site = isNamed ? ["env", $"PDES_MPI_LIBRARY={OpenMpiLibrary}"] : mocks.Without(MpichLibrary);
        Exit exit = Child.Run(Programs.Mpiexec(Programs.OpenMpi, 2, [.. AsPmi2, .. site, .. Doctor]));
        Assert.That(exit.Output, Does.Contain("srun --mpi=pmi2").And.Contain("Open MPI v"), exit.Error);
    }

    [Test]
    public void The_library_that_is_installed_with_the_launcher_of_Open_MPI_comes_first()
    {
        using var prefix = new Scratch();
        using var mocks = new Mocks();
        string install = $"cd $1 && mkdir bin lib && cp /bin/sh bin/orted && ln -s /usr/lib/*/{OpenMpiLibrary} lib";
        Child.Run([.. Shell(install), prefix.Folder]);
        string[] daemon = [prefix["bin/orted"], "-c", "\"$@\"; exit $?", "orted"];
        string[] rank = [.. mocks.Without(OpenMpiLibrary), .. daemon, .. Doctor];
        Exit exit = Child.Run(Programs.Mpiexec(Programs.OpenMpi, 2, rank));
        Assert.That(exit.Output, Does.Contain("Open MPI v"), exit.Error);
    }

    static string[] Shell(string script) => ["sh", "-c", script, "sh"];
}
