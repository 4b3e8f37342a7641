using System.CommandLine;
using System.Diagnostics;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Documents;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;
using Pdes.TimeParallel;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.Commands;

/// <summary>
/// Says how the ranks were started and how fast they can talk, and what to do about anything that is wrong.
/// </summary>
sealed class DoctorCommand : ICommand
{
    const double SecondsPerMeasurement = 0.1;
    const double SlowMicroseconds = 200;

    public Command Define(CommandKit kit) => kit.OnRanks(
        new("doctor", "Show the launcher, MPI library, hosts and latency, and what to do about any trouble."),
        _ => Run,
        looksAround: true);

    static ExitCode Run(RankSession rank, Presenter presenter)
    {
        ITransport transport = rank.Transport;
        double reduction = Microseconds(transport, () => transport.Barrier());
        double? message = transport.Size > 1 ? Microseconds(transport, () => PingPong(transport)) / 2 : null;
        byte[][] gathered = transport.Gather(Packing.Pack((ref writer) =>
        {
            writer.Write(Environment.MachineName);
            writer.Write(transport.Cores);
            writer.Write(RandomSequence.VectorBits);
        }));
        if (!rank.IsRoot) return ExitCode.Completed;

        KeyValuePair<Host, int>[] ranksByHost = [.. gathered.Select(Host.Unpack).CountBy(host => host)];
        List<string[]> findings =
        [
            ["version", BuildIdentity.Version],
            ["launcher", rank.Mpi?.Launch.Launcher ?? "none: the ranks are threads"],
            ["ranks", $"{transport.Size}"],
        ];
        List<string> remedies = [];
        if (rank.Mpi is { } mpi) findings.Add(["MPI library", mpi.Library.Version]);
        else Survey(findings, remedies);
        findings.Add(["all-reduce", $"{reduction:0.0} us"]);
        if (message is not null) findings.Add([$"message from rank 0 to {transport.Size - 1}", $"{message:0.0} us"]);

        List<string[]> hostRows = [];
        foreach ((Host host, int ranks) in ranksByHost)
        {
            hostRows.Add([host.Name, $"{ranks}", $"{host.Cores}", $"{host.VectorBits}"]);
            if (ranks <= host.Cores) continue;
            remedies.Add($"{host.Name} has {ranks} ranks on {host.Cores} cores. "
                + "That works, but one rank a core is faster.");
        }

        if (reduction > SlowMicroseconds)
        {
            remedies.Add("An all-reduce is slow here. "
                + "Prefer relaxation, recurrent-state or replications, which seldom need one.");
        }

        var document = new Document("Doctor",
        [
            new Grid(["check", "found"], findings),
            new Grid(["host", "ranks", "cores", "vector bits"], hostRows),
            .. remedies.DefaultIfEmpty("Nothing is wrong.").Select(remedy => new Prose(remedy)),
        ]);
        presenter.Print(document, document.WriteText);
        return ExitCode.Completed;
    }

    /// <summary>What could be used, when no launcher was.</summary>
    static void Survey(List<string[]> findings, List<string> remedies)
    {
        string? launcher = FindLauncher();
        bool hasLibrary = false;
        foreach (MpiKind kind in Enum.GetValues<MpiKind>())
        {
            MpiLibrary? library = LibrarySearch.Find(kind, Path.GetDirectoryName(launcher));
            findings.Add([$"{MpiLibrary.NameOf(kind)} library", library?.Version ?? "not found"]);
            hasLibrary |= library is not null;
        }

        string? refusal = null;
        if (Environment.GetEnvironmentVariable(MpiLibrary.PathVariable) is { Length: > 0 } path)
        {
            MpiLibrary? chosen = MpiLibrary.At(path, MpiKind.Mpich, out string problem);
            findings.Add([MpiLibrary.PathVariable, chosen?.Version ?? $"'{path}' cannot be loaded"]);
            if (chosen is null) refusal = $"{MpiLibrary.PathVariable} names '{path}', which {problem}.";
            hasLibrary = true;
        }

        findings.Add(["mpiexec", launcher ?? "not found"]);
        remedies.Add(refusal ?? NextStep(hasLibrary, hasLauncher: launcher is not null));
        if (Environment.GetEnvironmentVariable("SLURM_STEP_NUM_TASKS") is { } tasks and not "1")
        {
            remedies.Add($"This process is inside a Slurm step of {tasks} tasks, and runs apart from them. "
                + "To start ranks from here, use srun --overlap with --mpi=pmi2 or --mpi=pmix.");
        }

        if (Path.GetFileName(launcher) is "orterun" or "prterun" or "mpirun")
        {
            remedies.Add("That mpiexec is Open MPI's. "
                + "It needs --oversubscribe for more ranks than cores, and --allow-run-as-root for root. "
                + "run-cluster.sh adds both.");
        }
    }

    /// <summary>The mpiexec on the PATH, with its links followed; null if there is none.</summary>
    static string? FindLauncher()
    {
        string name = OperatingSystem.IsWindows() ? "mpiexec.exe" : "mpiexec";
        string[] folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        string? found = folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        if (found is null) return null;
        return File.ResolveLinkTarget(found, returnFinalTarget: true)?.FullName ?? found;
    }

    static string NextStep(bool hasLibrary, bool hasLauncher)
    {
        if (!hasLibrary)
        {
            return "No MPI library was found. "
                + $"Install one (Debian: apt install mpich), or name yours in {MpiLibrary.PathVariable}.";
        }

        if (!hasLauncher) return "No mpiexec is on the PATH. Add your MPI's bin folder to it, or load its module.";
        return "To check a real launch, run: mpiexec -n 2 Pdes.Mpi.exe doctor";
    }

    /// <summary>Collective. The mean time of an exchange, over as many as rank 0 can make in a moment.</summary>
    static double Microseconds(ITransport transport, Action exchange)
    {
        bool goesOn = true;
        double each = 0;
        for (int count = 4; goesOn; count *= 4)
        {
            long began = Stopwatch.GetTimestamp();
            for (int done = 0; done < count; done++) exchange();
            TimeSpan spent = Stopwatch.GetElapsedTime(began);
            each = spent.TotalMicroseconds / count;
            goesOn = transport.RootSays(spent.TotalSeconds < SecondsPerMeasurement / 2);
        }

        return each;
    }

    static void PingPong(ITransport transport)
    {
        int last = transport.Size - 1;
        if (transport.Rank == 0) transport.Send(Tag.Control, last, [0]);
        if (transport.Rank == 0 || transport.Rank == last) transport.Receive(out _);
        if (transport.Rank == last) transport.Send(Tag.Control, 0, [0]);
    }

    sealed record Host(string Name, int Cores, int VectorBits)
    {
        public static Host Unpack(byte[] packed)
        {
            var reader = new MessagePackReader(packed);
            return new(reader.ReadString()!, reader.ReadInt32(), reader.ReadInt32());
        }
    }
}
