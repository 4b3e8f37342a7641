using System.CommandLine;
using System.CommandLine.Parsing;
using Pdes.Hosting.Ranks;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.CommandLine;

/// <summary>Turns arguments into an <see cref="Invocation"/>.</summary>
/// <remarks>Help, errors and the commands that need no ranks end here.</remarks>
sealed class Parser(IReadOnlyList<ICommand> commands, ExampleLibrary examples, TextWriter output, TextWriter error)
{
    const string About = "A parallel discrete-event simulator. Start it alone to use threads, or under mpiexec.";

    public Invocation? Parse(string[] args, out ExitCode withoutRunning)
    {
        SavedKind[] kinds = [.. commands.Select(command => command.Saves).OfType<SavedKind>()];
        var kit = new CommandKit(examples, kinds, output, error);
        var root = new RootCommand(About);
        foreach (ICommand command in commands)
            if (command.Define(kit) is { } offered) root.Subcommands.Add(offered);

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
        return kit.Invocation;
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

    static string? Problem(ParseResult parsed, RootCommand root)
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
        return parsed.Errors is [var first, ..] ? first.Message : null;
    }
}
