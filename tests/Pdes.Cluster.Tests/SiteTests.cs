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

    static readonly string[] AsPals = Shell("""
        PALS_RANKID=$PMI_ID exec env -u MPI_LOCALNRANKS "$@"
        """);

    static readonly string[] AsPrterun = Shell("""
        PRTE_LAUNCHED=1 exec env -u OMPI_COMM_WORLD_SIZE "$@"
        """);

    static readonly string[] OverUcx =
        ["env", "OMPI_MCA_pml=ucx", "OMPI_MCA_pml_ucx_tls=any", "OMPI_MCA_pml_ucx_devices=any"];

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
    [Category("Wide")]
    public void MPICH_runs_under_pmix([Values] bool isNamed)
    {
        using var mocks = new Mocks();
        string[] site = isNamed ? ["env", $"PDES_MPI_LIBRARY={MpichLibrary}"] : mocks.Without(OpenMpiLibrary);
        Exit exit = Child.Run(["mpiexec.mpich", "-pmi-port", "-n", "2", .. AsPmix, .. site, .. Doctor]);
        Assert.That(exit.Output, Does.Contain("srun --mpi=pmix").And.Contain("MPICH Version"), exit.Error);
    }

    [Test]
    [Category("Wide")]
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

    [Test]
    public void The_library_that_is_installed_with_the_launcher_of_MPICH_comes_first()
    {
        using var prefix = new Scratch();
        using var mocks = new Mocks();
        string install = "cd $1 && mkdir bin lib && cp /bin/sh bin/hydra_pmi_proxy "
            + $"&& ln -s /usr/lib/*/{MpichLibrary} lib/libmpi.so.12";
        Child.Run([.. Shell(install), prefix.Folder]);
        string[] proxy = [prefix["bin/hydra_pmi_proxy"], "-c", "\"$@\"; exit $?", "proxy"];
        string[] rank = [.. mocks.Without(MpichLibrary), .. proxy, .. Shell("\"$@\"; exit $?"), .. Doctor];
        Exit exit = Child.Run(Programs.Mpiexec(Programs.Mpich, 2, rank));
        Assert.That(exit.Output, Does.Contain("MPICH Version"), exit.Error);
    }

    [TestCase("MPICH's mpiexec")]
    [TestCase("HPE's PALS")]
    [TestCase("Open MPI's prterun")]
    [Category("Wide")]
    public void A_launcher_that_gives_no_size_starts_one_world(string launcher)
    {
        Exit exit = Child.Run(launcher switch
        {
            "MPICH's mpiexec" => ["mpiexec.mpich", "-pmi-port", "-n", "3", .. Doctor],
            "HPE's PALS" => ["mpiexec.mpich", "-pmi-port", "-n", "3", .. AsPals, .. Doctor],
            _ => Programs.Mpiexec(Programs.OpenMpi, 3, [.. AsPrterun, .. Doctor]),
        });
        string[] lines = exit.Output.Split('\n');
        Assert.That(lines, Has.One.Contains(launcher).And.One.Match(@"^\W+ranks\W+3\W+$"), exit.Error);
    }

    [Test]
    public void A_library_that_cannot_talk_to_such_a_launcher_is_refused_once()
    {
        Exit exit =
            Child.Run(["mpiexec.mpich", "-pmi-port", "-n", "3", .. Doctor], ("PDES_MPI_LIBRARY", OpenMpiLibrary));
        Assert.That((exit.Code, exit.Output), Is.EqualTo((2, "")));
        Assert.That(exit.ErrorLines, Has.Exactly(1).Items.And.One.Contains("MPI sees a world of 1"));
    }

    [Test]
    public void A_library_with_another_binary_interface_is_refused([Values] bool isLaunched)
    {
        using var scratch = new Scratch();
        string source = scratch.Write("abi.cpp", "extern \"C\" int MPI_Iallreduce() { return 0; }");
        Child.Run(["g++", "-shared", "-fPIC", "-o", scratch["libmpi_abi.so.1"], source]);
        string[] command = isLaunched ? Programs.Mpiexec(Programs.Mpich, 2, Doctor) : [.. Doctor, "--json"];
        Exit exit = Child.Run(command, ("PDES_MPI_LIBRARY", scratch["libmpi_abi.so.1"]));
        Assert.That(exit.Code, Is.EqualTo(isLaunched ? 2 : 0));
        Assert.That(exit.Output + exit.Error, Does.Contain("binary interface"));
    }

    [Test]
    public void Open_MPI_gives_UCX_a_worker_that_any_thread_may_use()
    {
        using var mocks = new Mocks();
        Exit exit =
            Child.Run(Programs.Mpiexec(Programs.OpenMpi, 1, [.. OverUcx, .. mocks.Preloading("ucx"), .. Doctor]));
        Assert.That(exit.Error, Does.Contain("worker thread mode").And.Not.Contain("worker thread mode 0"));
    }

    [Test]
    public void Under_Open_MPI_UCX_keeps_its_cache_of_registered_memory_without_hooks()
    {
        string[] rank = [.. OverUcx, "UCX_MEM_LOG_LEVEL=debug", .. Doctor];
        Exit exit = Child.Run(Programs.Mpiexec(Programs.OpenMpi, 1, rank));
        Assert.That(exit.Output + exit.Error, Does.Contain("added user handler").And.Not.Contain("mmap: installing"));
    }

    static string[] Shell(string script) => ["sh", "-c", script, "sh"];
}
