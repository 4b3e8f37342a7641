using System.Text.Json.Nodes;

namespace Pdes.Benchmarks;

/// <summary>One build of the simulator.</summary>
sealed record Build(string Root, string Product, string WithTestModels)
{
    public static Build Present => field ??= new(Repository.Root, Programs.Product, Programs.WithTestModels);

    public string UserModels => Path.Combine(ProgramsOfUsers, "UserModels", "app", "UserModels");

    public string Routines => Path.Combine(ProgramsOfUsers, "Routines", "app", "Routines");

    string ProgramsOfUsers => field ??= Make(Path.Combine(Repository.Root, "tests", "user-models.sh"), Root).Trim();

    /// <summary>Builds another checkout of this project.</summary>
    public static Build Of(DirectoryInfo checkout)
    {
        string root = checkout.FullName;
        Make(Path.Combine(root, "run-cluster.sh"), "--build-only");
        string testing = Path.Combine(root, "tests", "Pdes.Testing");
        Make("dotnet", "build", testing, "-c", "Release", "--disable-build-servers");
        return new(
            root,
            Path.Combine(root, "artifacts", "app", "Pdes.Mpi.exe"),
            Path.Combine(root, "artifacts", "bin", "Pdes.Testing", "release", "Pdes.Testing"));
    }

    /// <summary>One rank is one thread with no launcher; more are MPI processes.</summary>
    public static JsonNode Run(string program, int ranks, string arguments)
    {
        string[] run = [program, "run", .. arguments.Split(' '), "--json"];
        string[] command = ranks == 1 ? [.. run, "--threads", "1"] : Programs.Mpiexec(Programs.Mpich, ranks, run);
        return Child.Run(command).Json;
    }

    public JsonNode Run(int ranks, string arguments, bool needsTestModels = false) =>
        Run(needsTestModels ? WithTestModels : Product, ranks, arguments);

    public JsonNode OnThreads(int threads, string command, string arguments) =>
        Child.Run([Product, command, .. arguments.Split(' '), "--json", "--threads", $"{threads}"]).Json;

    static string Make(params string[] command)
    {
        using var child = new Child(command);
        Exit exit = child.Wait(TimeSpan.FromMinutes(10));
        if (exit.Code != 0) throw new InvalidOperationException($"{command[0]} failed: {exit.Output}{exit.Error}");
        return exit.Output;
    }
}
