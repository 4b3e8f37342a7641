using System.CommandLine;
using Pdes.Hosting.CommandLine;

namespace Pdes.Hosting.Commands;

sealed class ExamplesCommand : ICommand
{
    readonly Argument<string> wanted = CommandKit.Optional("NAME", "The example to print.");

    public Command Define(CommandKit kit) => kit.Alone(
        new("examples", "List the built-in scenarios, or print one to start from.") { wanted },
        (parsed, output) =>
            output.Write(parsed.GetValue(wanted) is { } name ? Text(kit.Examples, name) : List(kit.Examples)));

    static string Text(ExampleLibrary examples, string name) => examples.Find(name)
        ?? throw new BadInputException($"There is no example '{name}'. {Spelling.Suggest(name, examples.Names)}");

    static string List(ExampleLibrary examples)
    {
        int width = examples.Names.Select(name => name.Length).DefaultIfEmpty().Max();
        string LineOf(string name) => $"{name.PadRight(width)}  {Summary(examples.Find(name)!)}\n";
        return string.Concat(examples.Names.Select(LineOf));
    }

    static string Summary(string text) => text.StartsWith('#') ? text.Split('\n')[0].TrimStart('#').Trim() : "";
}
