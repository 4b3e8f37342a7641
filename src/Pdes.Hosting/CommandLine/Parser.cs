using System.CommandLine;
using System.CommandLine.Parsing;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Input;
using Pdes.Partitioning;

namespace Pdes.Hosting.CommandLine;

/// <summary>Turns arguments into an <see cref="Invocation"/>. Help, errors and <c>examples</c> need no ranks, and end here.</summary>
sealed class Parser(ExampleLibrary examples, TextWriter output, TextWriter error)
{
    readonly Options options = new();
    Invocation? invocation;

    public Invocation? Parse(string[] args, out ExitCode withoutRunning)
    {
        var root = new RootCommand("A parallel discrete-event simulator. Start it alone to use threads, or under mpiexec.")
        {
            Run(), Compare(), Examples(),
        };

        // With no command, options apply to the default example.
        bool namesNoCommand = args.Length == 0 || (args[0].StartsWith("--", StringComparison.Ordinal) && args[0] is not ("--help" or "--version")
            && !root.Subcommands.Any(command => args.Contains(command.Name)));
        ParseResult parsed = root.Parse(namesNoCommand && examples.Default is not null ? ["run", .. args] : args, new() { ResponseFileTokenReplacer = null });
        if (Problem(parsed, root) is { } problem)
        {
            error.WriteLine($"error: {problem} Try --help.");
            withoutRunning = ExitCode.BadInput;
            return null;
        }

        withoutRunning = (ExitCode)parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        return invocation;
    }

    string? Problem(ParseResult parsed, RootCommand root)
    {
        // A mistyped option would otherwise be taken for the scenario's name.
        Command command = parsed.CommandResult.Command;
        string? stray = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value)
            .Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
        if (stray is not null) return $"Unknown option '{stray}'. {Spelling.Suggest(stray, command.Options.Select(option => option.Name))}";
        if (command == root && parsed.UnmatchedTokens is [var typed, ..])
            return $"Unknown command '{typed}'. {Spelling.Suggest(typed, root.Subcommands.Select(known => known.Name))}";
        if (parsed.Errors.Count > 0) return parsed.Errors[0].Message;
        return parsed.GetValue(options.PrecisionOf) is not null && parsed.GetValue(options.Precision) is null ? "--precision-of needs --precision." : null;
    }

    Command Run() => OnScenario("run", "Run one scenario.", [options.Protocol, options.Segments, options.MatchingStates], (parsed, scenario) => new RunCommand(scenario, RunOptionsOf(parsed)));

    Command Compare() => OnScenario(
        "compare", "Run every protocol that applies, and check that the exact ones agree.", [],
        (parsed, scenario) => new CompareCommand(scenario, RunOptionsOf(parsed)));

    Command Examples()
    {
        var name = new Argument<string>("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = "The example to print." };
        var command = new Command("examples", "List the built-in scenarios, or print one to start from.") { name };
        command.SetAction(parsed => (int)ExamplesCommand.Run(examples, parsed.GetValue(name), output, error));
        return command;
    }

    Command OnScenario(string name, string description, Option[] ownOptions, Func<ParseResult, ScenarioRequest, ICommand> create)
    {
        var scenario = new Argument<string>("SCENARIO") { Description = "A TOML file, or the name of a built-in example." };
        if (examples.Default is { } example) scenario.DefaultValueFactory = _ => example;
        var command = new Command(name, description) { scenario };
        foreach (Option option in ownOptions.Concat(options.Shared)) command.Options.Add(option);
        command.SetAction(parsed =>
        {
            invocation = new(
                create(parsed, new(parsed.GetRequiredValue(scenario), parsed.GetValue(options.Set) ?? [])),
                (int?)Options.NumberOf(parsed, options.Threads),
                parsed.GetValue(options.Json),
                parsed.GetValue(options.Out),
                Options.NumberOf(parsed, options.MaxWall),
                parsed.GetValue(options.Verbose));
        });
        return command;
    }

    RunOptions RunOptionsOf(ParseResult parsed) => new(
        Options.ValueOf<Protocol>(parsed, options.Protocol) ?? Protocol.Auto,
        Options.ValueOf<PartitionKind>(parsed, options.Partition))
    {
        Segments = (int?)Options.NumberOf(parsed, options.Segments),
        MatchingStates = (int?)Options.NumberOf(parsed, options.MatchingStates),
        Precision = Options.NumberOf(parsed, options.Precision),
        PrecisionOf = parsed.GetValue(options.PrecisionOf),
    };
}
