using System.Text.RegularExpressions;

namespace Pdes.Cluster.Tests;

/// <summary>The commands of the README, the tutorials and the guides print what their pages show.</summary>
[Category("Slow")]
public sealed class ManualTests
{
    const string ShowExitCode = "echo $?";

    // It is the one that tests/run.sh gives pandas.
    const string DebiansPython = "python3() { /usr/bin/python3 \"$@\"; }";

    static IEnumerable<string> Pages =>
        new[] { "tutorials", "how-to" }
            .SelectMany(folder => Directory.GetFiles(Path.Combine(Repository.Root, "docs", folder), "*.md"))
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Order(StringComparer.Ordinal)
            .Prepend("README.md")
            .Where(path => new ManualPage(path).Commands.Any());

    /// <summary>A command must succeed, unless the page goes on to show its exit code.</summary>
    [TestCaseSource(nameof(Pages))]
    public void The_commands_print_what_the_page_shows(string path)
    {
        var page = new ManualPage(path);
        ShownCommand[] commands = [.. page.Commands];
        using var scratch = new Scratch();
        StandInForTheCheckout(scratch);
        page.WriteFiles(scratch);
        int code = 0;
        foreach ((int index, ShownCommand command) in commands.Index())
        {
            string script = $"cd '{scratch.Folder}'\n{DebiansPython}\nexec 2>&1\n(exit {code})\n{command.Line}";
            Exit exit = Child.Run(["bash", "-c", script]);
            string context = $"$ {command.Line}\n{exit.Output}";
            bool showsCode = commands.ElementAtOrDefault(index + 1)?.Line == ShowExitCode;
            if (!showsCode) Assert.That(exit.Code, Is.Zero, context);
            Assert.That(ManualPage.FirstMissing(command.Output, exit.Output), Is.Null, context);
            code = exit.Code;
        }
    }

    [Test]
    public void The_pages_have_commands_to_run() => Assert.That(Pages.Count(), Is.GreaterThanOrEqualTo(10));

    [TestCase("a 1\nc 3", null)]
    [TestCase("a    1\n...\nc ...", null)]
    [TestCase("a 1 b 2", null)]
    [TestCase("c 3\na 1", "a 1")]
    [TestCase("a 1\na 1", "a 1")]
    [TestCase("d 4", "d 4")]
    public void Shown_lines_must_come_whole_and_in_order(string shown, string? missing) =>
        Assert.That(ManualPage.FirstMissing(shown, "a 1\nb 2\nc 3\nd 45\n"), Is.EqualTo(missing));

    /// <summary>The script finds the checkout from its own path, so a link to it would not do.</summary>
    static void StandInForTheCheckout(Scratch scratch)
    {
        Assert.That(Programs.Product, Does.Exist);
        string real = Path.Combine(Repository.Root, "run-cluster.sh");
        string script = scratch.Write("run-cluster.sh", $"#!/bin/sh\nexec '{real}' \"$@\"\n");
        Assert.That(Child.Run(["chmod", "+x", script]).Code, Is.Zero);
    }
}

/// <summary>A <c>$</c> line of a console block, and the lines below it.</summary>
sealed record ShownCommand(string Line, string Output);

/// <summary>A Markdown page, by its path in the checkout.</summary>
sealed partial class ManualPage(string path)
{
    readonly string text = File.ReadAllText(Path.Combine(Repository.Root, path));

    public IEnumerable<ShownCommand> Commands =>
        Blocks("console")
            .SelectMany(block => Prompt().Split(block).Skip(1))
            .Select(command => command.Split('\n', 2))
            .Select(parts => new ShownCommand(parts[0], parts[1]));

    /// <summary>
    /// The first piece of what is shown that the output lacks, or null. Pieces end at a line's end and at "...". Any
    /// white space matches any other, as columns and wrapped notes follow the terminal.
    /// </summary>
    public static string? FirstMissing(string shown, string output)
    {
        string printed = $" {Squeezed(output)} ";
        int from = 0;
        foreach (string piece in shown.Split(["\n", "..."], StringSplitOptions.None).Select(Squeezed))
        {
            if (piece.Length == 0) continue;
            int at = printed.IndexOf($" {piece} ", from, StringComparison.Ordinal);
            if (at < 0) return piece;
            from = at + 1 + piece.Length;
        }

        return null;
    }

    public IEnumerable<string> Blocks(string language) =>
        Fenced().Matches(text)
            .Where(block => block.Groups["language"].Value == language)
            .Select(block => block.Groups["body"].Value);

    /// <summary>Writes each block that follows the words "as `NAME`:" to that file.</summary>
    public void WriteFiles(Scratch scratch)
    {
        foreach (Match block in Fenced().Matches(text).Where(block => block.Groups["file"].Success))
        {
            string name = block.Groups["file"].Value;
            Directory.CreateDirectory(Path.GetDirectoryName(scratch[name])!);
            scratch.Write(name, block.Groups["body"].Value);
        }
    }

    static string Squeezed(string words) => Space().Replace(words, " ").Trim();

    [GeneratedRegex(
        @"(\bas\s`(?<file>[^`]+)`:\n\n)?^```(?<language>\w+)\n(?<body>.*?)^```",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"^\$ ", RegexOptions.Multiline)]
    private static partial Regex Prompt();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Space();
}
