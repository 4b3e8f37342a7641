using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Pdes.Hosting.CommandLine;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Input;
using Pdes.Hosting.Ranks;
using Pdes.Transport.Mpi;
using Serilog;

namespace Pdes.Hosting;

/// <summary>The whole command line, for whatever models a program registers.</summary>
public sealed class Simulator
{
    readonly ModelCatalog models = [];
    readonly ExampleLibrary examples = new();

    internal static string Version { get; } = typeof(Simulator).Assembly.GetName().Version!.ToString(3);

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

    /// <summary>Runs one command, on threads or as one rank under a launcher, and returns the exit code.</summary>
    public int Run(string[] args)
    {
        Launch? launch = Launch.Detect(Environment.GetEnvironmentVariable);

        // Open MPI gives each rank a pseudo-terminal, to which .NET would write escape codes ahead of the result.
        if (launch is not null) Environment.SetEnvironmentVariable("TERM", "dumb");
        bool speaks = launch is not { Rank: > 0 };
        TextWriter output = speaks ? Console.Out : TextWriter.Null;
        TextWriter error = speaks ? Console.Error : TextWriter.Null;
        var parser = new Parser(examples, Papers, output, error);

        // Only rank 0 fails over the arguments, or a launcher might kill it before it has said why.
        Invocation? invocation = parser.Parse(args, out ExitCode withoutRunning);
        if (invocation is null) return speaks ? (int)withoutRunning : 0;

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
        ExitCode code = host.Services.GetRequiredService<RankRunner>().Run(launch);
        host.StopAsync().GetAwaiter().GetResult();
        return (int)code;
    }
}
