namespace Pdes.Testing;

/// <summary>The programs that tests start.</summary>
static class Programs
{
    public const string Mpich = "mpich", OpenMpi = "openmpi";

    static readonly Lazy<string> Built = new(() =>
    {
        Exit build = Child.Run([Path.Combine(Repository.Root, "run-cluster.sh"), "--build-only"]);
        return build.Code == 0
            ? Path.Combine(Repository.Root, "artifacts", "app", "Pdes.Mpi.exe")
            : throw new InvalidOperationException(build.Error);
    });

    /// <summary>
    /// A wall budget that is spent at once. A run always takes one step, so it stops after that on any machine.
    /// </summary>
    public static string[] OneStep => ["--max-wall", "1e-9"];

    /// <summary>The product, as users get it.</summary>
    public static string Product => Built.Value;

    /// <summary>The simulator with the test models.</summary>
    public static string WithTestModels => Path.Combine(AppContext.BaseDirectory, "Pdes.Testing");

    /// <summary>A user's program for release 0.1.0. The test project must refer to it.</summary>
    public static string UserModels => Path.Combine(AppContext.BaseDirectory, "Pdes.UserModels");

    /// <summary>The same for release 0.2.0.</summary>
    public static string ExampleModels => Path.Combine(AppContext.BaseDirectory, "Pdes.ExampleModels");

    /// <summary>What goes before a command to confine it to the first core that this process may use.</summary>
    public static string[] OnOneCore
    {
        get
        {
            string allowed = File.ReadLines("/proc/self/status")
                .First(line => line.StartsWith("Cpus_allowed_list:", StringComparison.Ordinal));
            return ["taskset", "--cpu-list", allowed.Split('\t', '-', ',')[1]];
        }
    }

    public static Exit Alone(params string[] arguments) => Child.Run([Product, .. arguments]);

    public static Exit OnMpi(int ranks, params string[] arguments) =>
        Child.Run(Mpiexec(Mpich, ranks, [Product, .. arguments]));

    /// <summary>
    /// Open MPI's launcher must be told that root and more ranks than cores are meant, and to add no banners. Versions
    /// 4 and 5 each have their own variable for that.
    /// </summary>
    public static string[] Mpiexec(string mpi, int ranks, params string[] command) => mpi == Mpich
        ? ["mpiexec.mpich", "-n", $"{ranks}", .. command]
        :
        [
            "env", "OMPI_MCA_orte_execute_quiet=1", "PRTE_MCA_prte_execute_quiet=1",
            "mpiexec.openmpi", "--allow-run-as-root", "--oversubscribe", "-n", $"{ranks}", .. command,
        ];
}
