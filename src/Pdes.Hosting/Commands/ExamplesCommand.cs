using Pdes.Hosting.Input;

namespace Pdes.Hosting.Commands;

static class ExamplesCommand
{
    public static ExitCode Run(ExampleLibrary examples, string? name, TextWriter output, TextWriter error)
    {
        if (name is null)
        {
            int width = examples.Names.Select(known => known.Length).DefaultIfEmpty().Max();
            foreach (string known in examples.Names)
                output.WriteLine($"{known.PadRight(width)}  {Summary(examples.Find(known)!)}");
        }
        else if (examples.Find(name) is { } text)
        {
            output.Write(text);
        }
        else
        {
            error.WriteLine($"error: There is no example '{name}'. {Spelling.Suggest(name, examples.Names)}");
            return ExitCode.BadInput;
        }

        return ExitCode.Completed;
    }

    static string Summary(string text) => text.StartsWith('#') ? text.Split('\n')[0].TrimStart('#').Trim() : "";
}
