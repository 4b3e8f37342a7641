using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Pdes.Hosting.Commands;
using Pdes.Hosting.Input;
using Pdes.Hosting.Sizing;
using Pdes.Partitioning;

namespace Pdes.Hosting.CommandLine;

/// <summary>Turns arguments into an <see cref="Invocation"/>.</summary>
/// <remarks>Help, errors, <c>examples</c> and <c>report</c> need no ranks, and end here.</remarks>
sealed class Parser(ExampleLibrary examples, IReadOnlyList<Paper> papers, TextWriter output, TextWriter error)
{
    const string AboutScenario = "A TOML file, or the name of a built-in example.";

    readonly Options options = new();
    Invocation? invocation;

    public Invocation? Parse(string[] args, out ExitCode withoutRunning)
    {
        RootCommand root = Root();

        // With no command, options apply to the default example.
        string[] words = NamesNoCommand(args, root) && examples.Default is not null ? ["run", .. args] : args;
        ParseResult parsed = root.Parse(words, new() { ResponseFileTokenReplacer = null });
        if (Problem(parsed, root) is { } problem)
        {
            error.WriteLine($"error: {problem} Try --help.");
            withoutRunning = ExitCode.BadInput;
            return null;
        }

        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        withoutRunning = (ExitCode)parsed.Invoke(configuration);
        return invocation;
    }

    static bool IsOption(string word) => word.StartsWith("--", StringComparison.Ordinal);

    static bool NamesNoCommand(string[] args, RootCommand root)
    {
        if (args is not [var first, ..]) return true;
        if (!IsOption(first) || first is "--help" or "--version") return false;
        return !root.Subcommands.Any(command => args.Contains(command.Name));
    }

    static string Unknown(string kind, string typed, IEnumerable<Symbol> known) =>
        $"Unknown {kind} '{typed}'. {Spelling.Suggest(typed, NamesShown(known))}";

    static IEnumerable<string> NamesShown(IEnumerable<Symbol> symbols) =>
        symbols.Where(symbol => !symbol.Hidden).Select(symbol => symbol.Name);

    string? Problem(ParseResult parsed, RootCommand root)
    {
        // A mistyped option would otherwise be taken for the scenario's name.
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> arguments = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);
        string? stray = arguments.Concat(parsed.UnmatchedTokens).FirstOrDefault(IsOption);
        if (stray is not null) return Unknown("option", stray, command.Options);
        if (command == root && parsed.UnmatchedTokens is [var typed, ..])
            return Unknown("command", typed, root.Subcommands);
        if (parsed.Errors.Count > 0) return parsed.Errors[0].Message;
        return parsed.Action is HelpAction ? null : options.Clash(parsed);
    }

    RootCommand Root()
    {
        const string About = "A parallel discrete-event simulator. Start it alone to use threads, or under mpiexec.";
        var root = new RootCommand(About)
        {
            Run(), Size(), Sweep(), Compare(), Resume(), Report(), Examples(), Doctor(), Cores(), Progress(),
        };
        if (papers.Count > 0) root.Subcommands.Add(Reproduce());
        return root;
    }

    Command Run() => OnScenario(
        "run",
        "Run one scenario.",
        [.. options.Protocol.All, options.SampleEvery, options.Records, options.Checkpoint, options.CheckpointEvery],
        (parsed, scenario) => new RunCommand(scenario, options.RunRequestOf(parsed), options.CheckpointsOf(parsed))
        {
            KeepsRecords = parsed.GetValue(options.Records),
        });

    Command Sweep() => OnScenario(
        "sweep",
        "Run every combination of some keys' values. With --out, a second time goes on where the first stopped.",
        [options.Vary, .. options.Protocol.All, options.CheckpointEvery],
        (parsed, scenario) => new SweepCommand(
            scenario,
            parsed.GetRequiredValue(options.Vary),
            options.RunRequestOf(parsed),
            options.CheckpointSecondsOf(parsed)));

    Command Size()
    {
        var scenario = new Argument<string>("SCENARIO") { Description = AboutScenario };
        var key = new Argument<string>("KEY") { Description = "The key to size, as --set names it." };
        var command = new Command("size", "Find the least whole value of a key that meets a goal.")
        {
            scenario, key, options.Goal.AtMost, options.Goal.AtLeast, options.Set, options.Partition, options.Precision,
            options.NoRebalance,
        };
        foreach (Option option in options.Protocol.All) command.Options.Add(option);
        return OnRanks(command, parsed => new SizeCommand(
            new(parsed.GetRequiredValue(scenario), OverridesOf(parsed)),
            parsed.GetRequiredValue(key),
            options.Goal.Of(parsed)!,
            options.RunRequestOf(parsed),
            options.Protocol.LeavesChoice(parsed)));
    }

    Command Report()
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that --out named." };
        var command = new Command("report", "Write report.html from saved results.") { folder };
        command.SetAction(parsed =>
            output == TextWriter.Null ? 0 : (int)ReportCommand.Run(parsed.GetRequiredValue(folder), output, error));
        return command;
    }

    Command Resume()
    {
        const string About =
            "Go on from the newest whole checkpoint, on any number of ranks. --set end=T extends the run.";
        var folder = new Argument<string>("DIR") { Description = "The folder that --checkpoint named." };
        var command = new Command("resume", About)
        {
            folder, options.Set, options.Protocol.Name, options.Partition, options.Checkpoint, options.CheckpointEvery,
            options.NoRebalance, options.Records,
        };
        return OnRanks(command, parsed =>
            new ResumeCommand(parsed.GetRequiredValue(folder), OverridesOf(parsed), options.CheckpointsOf(parsed))
            {
                ProtocolName = parsed.GetValue(options.Protocol.Name),
                Partition = parsed.ChoiceOf<PartitionKind>(options.Partition),
                Rebalances = !parsed.GetValue(options.NoRebalance),
                AsksForRecords = parsed.GetValue(options.Records),
            });
    }

    Command Compare() => OnScenario(
        "compare",
        "Run every protocol that applies, and check that the exact ones agree.",
        ownOptions: [],
        (parsed, scenario) => new CompareCommand(scenario, options.RunRequestOf(parsed)));

    Command Examples()
    {
        Argument<string> name = Optional("NAME", "The example to print.");
        var command = new Command("examples", "List the built-in scenarios, or print one to start from.") { name };
        command.SetAction(parsed => (int)ExamplesCommand.Run(examples, parsed.GetValue(name), output, error));
        return command;
    }

    Command Doctor() => OnRanks(
        new("doctor", "Show the launcher, MPI library, hosts and latency, and what to do about any trouble."),
        _ => new DoctorCommand());

    /// <summary>For run-cluster.sh. The runtime's count heeds both the affinity mask and the cgroup's quota.</summary>
    Command Cores()
    {
        var command = new Command("cores") { Hidden = true };
        command.SetAction(_ => output.WriteLine(Environment.ProcessorCount));
        return command;
    }

    /// <summary>For the batch scripts.</summary>
    Command Progress()
    {
        var folder = new Argument<string>("DIR");
        var command = new Command("progress") { folder };
        command.Hidden = true;
        command.SetAction(parsed => (int)ProgressCommand.Run(parsed.GetRequiredValue(folder), output, error));
        return command;
    }

    Command Reproduce()
    {
        Argument<string> name = Optional("PAPER", "One paper; all by default.");
        name.AcceptOnlyFromAmong([.. papers.Select(paper => paper.Name)]);
        var full = new Option<bool>("--full")
        {
            Description = "Use the papers' own sizes, which takes hours on a laptop.",
        };
        return OnRanks(
            new("reproduce", "Run the papers' experiments, and show our figures beside theirs.") { name, full },
            parsed => new ReproduceCommand([.. PapersNamed(parsed.GetValue(name))], parsed.GetValue(full)));
    }

    static Argument<string> Optional(string name, string description) =>
        new(name) { Arity = ArgumentArity.ZeroOrOne, Description = description };

    IEnumerable<Paper> PapersNamed(string? name) => papers.Where(paper => name is null || paper.Name == name);

    string[] OverridesOf(ParseResult parsed) => parsed.GetValue(options.Set) ?? [];

    Command OnScenario(
        string name, string description, Option[] ownOptions, Func<ParseResult, ScenarioRequest, ICommand> create)
    {
        var scenario = new Argument<string>("SCENARIO") { Description = AboutScenario };
        if (examples.Default is { } example) scenario.DefaultValueFactory = _ => example;
        var command = new Command(name, description)
        {
            scenario, options.Set, options.Partition, options.NoRebalance, options.Precision, options.PrecisionOf,
        };
        foreach (Option option in ownOptions) command.Options.Add(option);
        return OnRanks(command, parsed => create(parsed, new(parsed.GetRequiredValue(scenario), OverridesOf(parsed))));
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
