using System.Text.Json;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Input;
using Pdes.Hosting.Output;
using Pdes.Transport.Mpi;
using Serilog;
using Serilog.Core;
using Spectre.Console;

namespace Pdes.Hosting.Ranks;

/// <summary>What a command works with on one rank.</summary>
sealed class RankSession(
    ITransport transport,
    MpiWorld? mpi,
    Invocation invocation,
    ScenarioLoader loader,
    StopRequest stop,
    ILogger standardError) : IDisposable
{
    readonly HashSet<string> remarksMade = [];
    Logger log = RankLog.ForRank(standardError, transport.Rank);

    public ILogger Log => log;

    public ITransport Transport => transport;

    /// <summary>Null if the ranks are threads.</summary>
    public MpiWorld? Mpi => mpi;

    public string TransportName => mpi is null ? "threads" : "mpi";

    public ScenarioLoader Loader => loader;

    public StopRequest Stop => stop;

    public bool IsRoot => transport.Rank == 0;

    /// <summary>The <c>--out</c> folder, if there is one.</summary>
    public OutputFolder? Folder { get; private set; }

    /// <summary>Collective. Finds out before the run, not after it, that its results cannot be saved.</summary>
    public void OpenFolder()
    {
        if (invocation.OutFolder is not { } path) return;
        Folder = OutputFolder.Open(path, $"--out {path}", () => log, transport);
        if (IsRoot) Folder.SetLogsAside();
        transport.Barrier();

        // Another host may lack the folder. It then only goes without a log file.
        if (OutputFolder.Obstacle(path) is not null) return;
        log.Dispose();
        log = RankLog.ForRank(standardError, transport.Rank, Folder.LogFile(transport.Rank));
    }

    /// <summary>Collective.</summary>
    public LoadedScenario Load(ScenarioRequest request)
    {
        LoadedScenario loaded = loader.Load(request, transport);
        if (!IsRoot) return loaded;
        foreach (string warning in loaded.Scenario.Warnings) log.Warning("{Warning:l}", warning);
        return loaded;
    }

    /// <inheritdoc cref="RootWork.OnRoot"/>
    public T? OnRoot<T>(Func<T> work) where T : class => transport.OnRoot(work);

    /// <summary>Collective. Returns the run on rank 0, and null elsewhere.</summary>
    public FinishedRun? Simulate(
        Scenario scenario,
        RunOptions options,
        ICheckpointStore? checkpoints = null,
        Resumption? resumption = null,
        IRecorder? recorder = null)
    {
        const string Starting = "Starting {Model:l} as one of {Ranks} ranks, on {Host:l}";
        log.Debug(Starting, scenario.ModelName, transport.Size, Environment.MachineName);
        RunResult? result = new RunMonitor(scenario.Model.Settings, log, stop, IsRoot, remarksMade)
            .Watch(monitor =>
                Simulation.Run(scenario.Model, options, transport, monitor, checkpoints, resumption, recorder));
        log.Debug("Finished");
        return result is null ? null : new(scenario, result, TransportName);
    }

    /// <summary>On rank 0. Saves a result and then prints it. If either fails, the other is still done.</summary>
    /// <param name="otherFiles">What goes into the folder beside the JSON.</param>
    public void Deliver(
        string jsonName,
        Action<Utf8JsonWriter> json,
        Action<IAnsiConsole> forPeople,
        Func<ResultFile[]>? otherFiles = null)
    {
        // What is not to be printed is streamed, as it may have tens of megabytes.
        if (invocation.Json) Deliver(jsonName, ResultJson.Text(json), forPeople, otherFiles);
        else SaveAndPrint(new(jsonName, file => ResultJson.WriteTo(file, json)), otherFiles, () => Show(forPeople));
    }

    /// <summary>The same for JSON that is text already.</summary>
    public void Deliver(
        string jsonName, string json, Action<IAnsiConsole> forPeople, Func<ResultFile[]>? otherFiles = null) =>
        SaveAndPrint(ResultFile.Of(jsonName, json), otherFiles, () => Print(json, forPeople));

    /// <summary>Writes to standard output in the form that the user asked for.</summary>
    public void Print(string json, Action<IAnsiConsole> forPeople)
    {
        if (invocation.Json) Console.Out.Write(json);
        else Show(forPeople);
    }

    public void Dispose()
    {
        // On a full disk the log cannot be closed. Whatever else could not be saved has its own message.
        _ = FileFailure.Of(log.Dispose);
        Folder?.Dispose();
    }

    static void Show(Action<IAnsiConsole> forPeople) =>
        forPeople(Terminal.For(Console.Out, isTerminal: !Console.IsOutputRedirected));

    void SaveAndPrint(ResultFile main, Func<ResultFile[]>? otherFiles, Action print)
    {
        string? unsaved = FileFailure.Of(() => Folder?.SaveResult([main, .. otherFiles?.Invoke() ?? []]));
        string? unprinted = FileFailure.Of(print);
        if (unsaved is not null)
            throw new IOException($"the result could not be saved in '{Folder!.Location}': {unsaved}");
        if (unprinted is null) return;
        string whereSaved = Folder is null ? "" : $" It is saved in '{Folder.Location}'.";
        throw new IOException($"the result could not be printed: {unprinted}.{whereSaved}");
    }
}
