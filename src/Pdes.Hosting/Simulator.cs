using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Library;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Studies;
using Pdes.Hosting.Studies.Reproduce;
using Pdes.Transport.Mpi;
using Serilog;

namespace Pdes.Hosting;

/// <summary>The whole command line, and the same as a library, for whatever models a program registers.</summary>
public sealed partial class Simulator
{
    static readonly Lazy<Launch?> Launched = new(DetectLaunch);

    readonly ModelCatalog models = [];
    readonly ExampleLibrary examples = new();

    /// <summary>This process's rank under a launcher, and 0 without one. It lets a program print just once.</summary>
    public static int Rank => Launched.Value?.Rank ?? 0;

    internal List<Paper> Papers { get; } = [];

    /// <summary>Makes <c>model = "name"</c> mean the model that <paramref name="create"/> returns.</summary>
    public Simulator AddModel(string name, Func<ScenarioKeys, Model> create)
    {
        models[name] = create;
        return this;
    }

    public Simulator AddModels(IReadOnlyDictionary<string, Func<ScenarioKeys, Model>> namedModels)
    {
        foreach ((string name, Func<ScenarioKeys, Model> create) in namedModels) AddModel(name, create);
        return this;
    }

    /// <summary>Offers the assembly's embedded <c>NAME.toml</c> resources as examples.</summary>
    /// <param name="runByDefault">The one that runs when the program gets no arguments.</param>
    public Simulator AddExamples(Assembly assembly, string? runByDefault = null)
    {
        examples.Add(assembly, runByDefault);
        return this;
    }

    /// <summary>
    /// Runs a scenario and returns its result, and prints or writes nothing unasked. Under a launcher every rank must
    /// make the same call, and gets the same result or exception. Otherwise several threads may call it at once.
    /// </summary>
    /// <exception cref="SimulationInputException">The scenario or the options are wrong.</exception>
    /// <exception cref="SimulationFailedException">The model or a rank has failed.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled, on any rank.</exception>
    public SimulationResult Simulate(
        ScenarioSource scenario, SimulationOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        options ??= new();
        return new(Call($"{scenario}", options, Work, cancellation));

        Result Work(Study study) => study.Run(scenario.Read(study.Rank.Loader), options.ToRunOptions());
    }

    /// <summary>Makes a scenario's model, and starts one of its LPs alone for a test to send messages to.</summary>
    /// <param name="scenario">If it has no <c>end</c>, it runs for ever, by default in ticks of 1.</param>
    /// <param name="id">By default, the first LP of that type.</param>
    /// <param name="state">What the LP starts from, in place of what the model makes.</param>
    /// <exception cref="SimulationInputException">The scenario is wrong, or has no such LP.</exception>
    public LpTester<TProcess, TMessage> Test<TProcess, TMessage>(
        ScenarioSource scenario, int? id = null, TProcess? state = null)
        where TProcess : unmanaged, IProcess<TMessage>
        where TMessage : unmanaged
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return new(scenario, new ScenarioLoader(models, examples), id, state);
    }

    /// <summary>Runs one command, on threads or as one rank under a launcher, and returns the exit code.</summary>
    public int Run(string[] args)
    {
        try
        {
            return RunCommand(args);
        }
        catch (IOException failure)
        {
            // Standard error may be on the full disk too.
            _ = FileFailure.Of(() => Console.Error.WriteLine($"error: {failure.Message}"));
            return (int)ExitCode.Failed;
        }
    }

    T Call<T>(string question, SimulationOptions options, Func<Study, T> work, CancellationToken cancellation)
        where T : Saved
    {
        using var loader = new ScenarioLoader(models, examples);
        return new CallRunner<T>(new(question, options, loader, cancellation), models, work).Run(Launched.Value);
    }

    int RunCommand(string[] args)
    {
        Launch? launch = Launched.Value;
        bool speaks = launch is not { Rank: > 0 };
        TextWriter output = speaks ? Console.Out : TextWriter.Null;
        TextWriter error = speaks ? Console.Error : TextWriter.Null;
        var parser = new Parser(CommandList.All(Papers), examples, output, error);

        // Until MPI has started only rank 0 fails over the arguments, or it might be killed before it has said why.
        Invocation? invocation = parser.Parse(args, out ExitCode withoutRunning);
        if (invocation is null) return speaks || MpiWorld.HasStarted ? (int)withoutRunning : 0;

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new());
        builder.Services
            .AddSerilog(RankLog.ToStandardError(invocation.Verbose), dispose: true)
            .AddSingleton<IHostLifetime, SignalLifetime>()
            .AddSingleton(models)
            .AddSingleton(examples)
            .AddSingleton(invocation)
            .AddSingleton<ScenarioLoader>()
            .AddSingleton<StopRequest>()
            .AddSingleton<RankRunner>();
        using IHost host = builder.Build();
        host.Start();
        ExitCode code = RunRanks(host.Services.GetRequiredService<RankRunner>(), launch);
        host.StopAsync().GetAwaiter().GetResult();
        return (int)code;
    }

    static Launch? DetectLaunch()
    {
        Launch? launch = Launch.Detect(Environment.GetEnvironmentVariable);

        // Open MPI gives each rank a pseudo-terminal, to which .NET would write escape codes ahead of the result.
        if (launch is not null) Environment.SetEnvironmentVariable("TERM", "dumb");
        return launch;
    }

    static ExitCode RunRanks(RankRunner runner, Launch? launch)
    {
        try
        {
            return runner.Run(launch);
        }
        catch (OutOfStepException failure)
        {
            if (failure.IsThisRanksToTell) Console.Error.WriteLine($"[rank {Rank}] error: {failure.Message}");
            return ExitCode.Failed;
        }
    }
}
