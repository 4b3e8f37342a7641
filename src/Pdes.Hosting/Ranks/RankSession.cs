using Pdes.Transport.Mpi;
using Serilog;
using Serilog.Core;

namespace Pdes.Hosting.Ranks;

/// <summary>What a command or a library call works with on one rank.</summary>
/// <param name="standardError">Null to log nothing.</param>
sealed class RankSession(
    ITransport transport, MpiWorld? mpi, ScenarioLoader loader, IRunObserver stop, ILogger? standardError) : IDisposable
{
    readonly HashSet<string> remarksMade = [];
    Logger? log = standardError is null ? null : RankLog.ForRank(standardError, transport.Rank);

    public ILogger Log => log ?? Logger.None;

    public ITransport Transport => transport;

    /// <summary>Null if the ranks are threads.</summary>
    public MpiWorld? Mpi => mpi;

    public string TransportName => mpi is null ? "threads" : "mpi";

    public ScenarioLoader Loader => loader;

    public IRunObserver Stop => stop;

    public bool IsRoot => transport.Rank == 0;

    /// <summary>The <c>--out</c> folder, if there is one.</summary>
    public OutputFolder? Folder { get; private set; }

    /// <summary>Collective. Finds out before the run, not after it, that its results cannot be saved.</summary>
    public void OpenFolder(string path)
    {
        Folder = OutputFolder.Open(path, $"--out {path}", () => Log, transport);
        if (IsRoot) Folder.SetLogsAside();
        transport.Barrier();

        // Another host may lack the folder. It then only goes without a log file.
        if (standardError is null || OutputFolder.Obstacle(path) is not null) return;
        log?.Dispose();
        log = RankLog.ForRank(standardError, transport.Rank, Folder.LogFile(transport.Rank));
    }

    /// <summary>Tells the user at once what the result's notes will say of the scenario.</summary>
    public void WarnAbout(Scenario scenario)
    {
        foreach (string warning in IsRoot ? scenario.Warnings : []) Log.Warning("{Warning:l}", warning);
    }

    /// <summary>Collective over its runners. Returns the run on the first of them, and null elsewhere.</summary>
    public FinishedRun? Simulate(RunSpec spec)
    {
        RunResult? result = spec.Observer is { } observer ? Run(observer) : RunInView();
        if (result is null) return null;
        IEnumerable<RecordsResult> records = spec.Records?.Counts ?? [];
        return new(spec.Scenario, result, TransportName) { Records = [.. records] };

        RunResult? Run(IRunObserver watching) => Simulation.Run(
            spec.Scenario.Model, spec.Options, spec.Runners ?? transport, watching, spec.Checkpoints, spec.Resumption,
            spec.Records);

        RunResult? RunInView()
        {
            const string Starting = "Starting {Model:l} as one of {Ranks} ranks, on {Host:l}";
            Log.Debug(Starting, spec.Scenario.ModelName, transport.Size, Environment.MachineName);
            RunResult? shown = new RunMonitor(spec.Scenario.Model.Settings, Log, stop, IsRoot, remarksMade).Watch(Run);
            Log.Debug("Finished");
            return shown;
        }
    }

    public void Dispose()
    {
        // On a full disk the log cannot be closed. Whatever else could not be saved has its own message.
        _ = FileFailure.Of(() => log?.Dispose());
        Folder?.Dispose();
    }
}
