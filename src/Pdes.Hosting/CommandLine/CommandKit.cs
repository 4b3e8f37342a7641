using System.CommandLine;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.CommandLine;

/// <summary>What a command does on every rank. Rank 0's exit code counts.</summary>
delegate ExitCode RankWork(RankSession rank, Presenter presenter);

/// <summary>What commands are defined with.</summary>
sealed class CommandKit(ExampleLibrary examples, IReadOnlyList<SavedKind> kinds, TextWriter output, TextWriter error)
{
    public Options Options { get; } = new();

    public ExampleLibrary Examples => examples;

    public IReadOnlyList<SavedKind> SavedKinds => kinds;

    /// <summary>Set once the command line has named a command that runs on the ranks.</summary>
    public Invocation? Invocation { get; private set; }

    public static Argument<string> Required(string name, string description) => new(name) { Description = description };

    public static Argument<string> Optional(string name, string description) =>
        new(name) { Arity = ArgumentArity.ZeroOrOne, Description = description };

    public static Argument<string> Scenario() =>
        Required("SCENARIO", "A TOML file, or the name of a built-in example.");

    /// <summary>A command that needs no ranks. Under a launcher only rank 0 does its work.</summary>
    /// <param name="work">Gets standard output, and throws <see cref="BadInputException"/> if it must refuse.</param>
    public Command Alone(Command command, Action<ParseResult, TextWriter> work)
    {
        command.SetAction(parsed => output == TextWriter.Null ? 0 : Try(() => work(parsed, output), advice: ""));
        return command;
    }

    /// <param name="prepare">Throws <see cref="BadInputException"/> if the options do not go together.</param>
    /// <param name="looksAround">See <see cref="Invocation.LooksAround"/>.</param>
    public Command OnRanks(Command command, Func<ParseResult, RankWork> prepare, bool looksAround = false)
    {
        foreach (Option option in Options.OfSession) command.Options.Add(option);
        command.SetAction(parsed => Try(() => Invoke(prepare(parsed), parsed, looksAround), advice: " Try --help."));
        return command;
    }

    /// <summary>A command on the ranks whose one argument is a scenario, which may have a default.</summary>
    public Command OnScenario(
        string name, string description, Option[] ownOptions, Func<ParseResult, ScenarioRequest, RankWork> prepare)
    {
        Argument<string> scenario = Scenario();
        if (examples.Default is { } example) scenario.DefaultValueFactory = _ => example;
        var command = new Command(name, description)
        {
            scenario, Options.Set, Options.Partition, Options.NoRebalance, Options.Precision, Options.PrecisionOf,
        };
        foreach (Option option in ownOptions) command.Options.Add(option);
        return OnRanks(command, parsed =>
            prepare(parsed, new(parsed.GetRequiredValue(scenario), Options.OverridesOf(parsed))));
    }

    void Invoke(RankWork work, ParseResult parsed, bool looksAround) => Invocation = new(
        rank => work(rank, new(rank, parsed.GetValue(Options.Json), kinds)),
        (int?)parsed.NumberOf(Options.Threads),
        parsed.GetValue(Options.Out),
        parsed.NumberOf(Options.MaxWall),
        parsed.GetValue(Options.Verbose),
        parsed.NumberOf(Options.LinkTimeOut) ?? MpiWorld.DefaultLinkTimeOutSeconds)
    {
        LooksAround = looksAround,
        ThreadsPerHost = (int?)parsed.NumberOf(Options.ThreadsPerHost),
    };

    int Try(Action work, string advice)
    {
        try
        {
            work();
            return (int)ExitCode.Completed;
        }
        catch (BadInputException refusal)
        {
            error.WriteLine($"error: {refusal.Message}{advice}");
            return (int)ExitCode.BadInput;
        }
    }
}
