using System.CommandLine;
using System.CommandLine.Parsing;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Input;
using Pdes.Partitioning;

namespace Pdes.Hosting.CommandLine;

/// <summary>Turns arguments into an <see cref="Invocation"/>. Help, errors, <c>examples</c> and <c>report</c> need no ranks, and end here.</summary>
sealed class Parser(ExampleLibrary examples, IReadOnlyList<Paper> papers, TextWriter output, TextWriter error)
{
    readonly Options options = new();
    Invocation? invocation;

    public Invocation? Parse(string[] args, out ExitCode withoutRunning)
    {
        var root = new RootCommand("A parallel discrete-event simulator. Start it alone to use threads, or under mpiexec.")
        {
            Run(), Compare(), Sweep(), Resume(), Report(), Examples(),
            OnRanks(new("doctor", "Show the launcher, MPI library, hosts and latency, and what to do about any trouble."), _ => new DoctorCommand()),
        };
        if (papers.Count > 0) root.Subcommands.Add(Reproduce());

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
        return options.Clash(parsed);
    }

    Command Run() => OnScenario(
        "run", "Run one scenario.", [.. options.Protocol.All, options.SampleEvery, options.Checkpoint, options.CheckpointEvery],
        (parsed, scenario) => new RunCommand(scenario, options.RunRequestOf(parsed), options.CheckpointsOf(parsed)));

    Command Sweep() => OnScenario(
        "sweep", "Run every combination of some keys' values. With --out, a second time runs only the missing points.", [options.Vary, .. options.Protocol.All],
        (parsed, scenario) => new SweepCommand(scenario, parsed.GetRequiredValue(options.Vary), options.RunRequestOf(parsed)));

    Command Report()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that --out named." };
        var command = new Command("report", "Write report.html from saved results.") { folder };
        command.SetAction(parsed => output == TextWriter.Null ? 0 : (int)ReportCommand.Run(parsed.GetRequiredValue(folder), output, error));
        return command;
    }

    Command Resume()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that --checkpoint named." };
        return OnRanks(
            new("resume", "Go on from the newest whole checkpoint, on any number of ranks. --set end=T extends the run.")
            {
                folder, options.Set, options.Protocol.Name, options.Partition, options.Checkpoint, options.CheckpointEvery,
            },
            parsed => new ResumeCommand(
                parsed.GetRequiredValue(folder), parsed.GetValue(options.Set) ?? [], options.CheckpointsOf(parsed))
            {
                ProtocolName = parsed.GetValue(options.Protocol.Name),
                Partition = parsed.ChoiceOf<PartitionKind>(options.Partition),
            });
    }

    Command Compare() => OnScenario(
        "compare", "Run every protocol that applies, and check that the exact ones agree.", [],
        (parsed, scenario) => new CompareCommand(scenario, options.RunRequestOf(parsed)));

    Command Examples()
    {
        var name = new Argument<string>("NAME") { Arity = ArgumentArity.ZeroOrOne, Description = "The example to print." };
        var command = new Command("examples", "List the built-in scenarios, or print one to start from.") { name };
        command.SetAction(parsed => (int)ExamplesCommand.Run(examples, parsed.GetValue(name), output, error));
        return command;
    }

    Command Reproduce()
    {
        var name = new Argument<string>("PAPER") { Arity = ArgumentArity.ZeroOrOne, Description = "One paper; all by default." };
        name.AcceptOnlyFromAmong([.. papers.Select(paper => paper.Name)]);
        var full = new Option<bool>("--full") { Description = "Use the papers' own sizes, which takes hours on a laptop." };
        return OnRanks(
            new("reproduce", "Run the papers' experiments, and show our figures beside theirs.") { name, full },
            parsed => new ReproduceCommand([.. papers.Where(paper => paper.Name == (parsed.GetValue(name) ?? paper.Name))], parsed.GetValue(full)));
    }

    Command OnScenario(string name, string description, Option[] ownOptions, Func<ParseResult, ScenarioRequest, ICommand> create)
    {
        var scenario = new Argument<string>("SCENARIO") { Description = "A TOML file, or the name of a built-in example." };
        if (examples.Default is { } example) scenario.DefaultValueFactory = _ => example;
        var command = new Command(name, description) { scenario, options.Set, options.Partition, options.Precision, options.PrecisionOf };
        foreach (Option option in ownOptions) command.Options.Add(option);
        return OnRanks(command, parsed => create(parsed, new(parsed.GetRequiredValue(scenario), parsed.GetValue(options.Set) ?? [])));
    }

    Command OnRanks(Command command, Func<ParseResult, ICommand> create)
    {
        foreach (Option option in options.OfSession) command.Options.Add(option);
        command.SetAction(parsed =>
        {
            invocation = new(
                create(parsed),
                (int?)parsed.NumberOf(options.Threads),
                parsed.GetValue(options.Json),
                parsed.GetValue(options.Out),
                parsed.NumberOf(options.MaxWall),
                parsed.GetValue(options.Verbose),
                parsed.NumberOf(options.LinkTimeOut) ?? Transport.Mpi.MpiWorld.DefaultLinkTimeOutSeconds);
        });
        return command;
    }
}
