using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Pdes.Testing;

sealed record Exit(int Code, string Output, string Error)
{
    public JsonNode Json =>
        Code is 0 or 3 ? JsonNode.Parse(Output)! : throw new InvalidOperationException($"Exit code {Code}: {Error}");

    /// <summary>The part of a result that must not depend on how it was run.</summary>
    public string Answer => AnswerOf(Json);

    public string[] ErrorLines =>
    [
        .. Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.Contains("] information: ", StringComparison.Ordinal)),
    ];

    public static string AnswerOf(JsonNode result) => $"{result["digest"]} {result["metrics"]!.ToJsonString()}";
}

/// <summary>
/// A real process that a test has started. It is killed, with its children, if it outlives its time-out or the test.
/// </summary>
sealed class Child : IDisposable
{
    static readonly TimeSpan TimeOut = TimeSpan.FromMinutes(2);

    readonly Process process;
    readonly Task<string> output, error;

    public Child(string[] command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment) start.Environment[name] = value;
        process = Process.Start(start)!;
        (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
    }

    public int Id => process.Id;

    public static Exit Run(string[] command, params (string Name, string Value)[] environment)
    {
        using var child = new Child(command, environment);
        return child.Wait();
    }

    /// <summary>Signals a process that this test started, directly or through a launcher.</summary>
    public static void Signal(int id, string signal) => Run(["sh", "-c", $"kill -{signal} {id}"]);

    public static bool IsRunning(int id) => Status(id) is [not "Z", ..];

    public static void WaitUntil(Func<bool> holds)
    {
        for (var waited = Stopwatch.StartNew(); !holds(); Thread.Sleep(20))
            if (waited.Elapsed > TimeOut) throw new TimeoutException("What the test waits for did not happen.");
    }

    /// <summary>If the text does not come, the process is ended, and the error shows what it printed.</summary>
    public void WaitForText(string file, string text)
    {
        for (var waited = Stopwatch.StartNew(); !HasText(); Thread.Sleep(20))
        {
            if (!process.HasExited && waited.Elapsed < TimeOut) continue;
            if (HasText()) return;
            process.Kill(entireProcessTree: true);
            throw new InvalidOperationException($"After {waited.Elapsed}, '{text}' is not in {file}. {Wait()}");
        }

        bool HasText() => File.Exists(file) && File.ReadAllText(file).Contains(text, StringComparison.Ordinal);
    }

    /// <summary>
    /// The ids of this process's descendants that have none of their own: under a launcher, the ranks.
    /// </summary>
    public int[] Leaves() => [.. LeavesOf(Id)];

    public Exit Wait(TimeSpan? timeOut = null) =>
        process.WaitForExit(timeOut ?? TimeOut) && Task.WaitAll([output, error], TimeOut)
            ? new(process.ExitCode, output.Result, error.Result)
            : throw new TimeoutException(
                $"{process.StartInfo.FileName} {string.Join(' ', process.StartInfo.ArgumentList)} did not end.");

    public void Dispose()
    {
        if (!process.HasExited) process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    static IEnumerable<int> LeavesOf(int id)
    {
        int[] children =
        [
            .. Directory.GetDirectories("/proc")
                .Select(Path.GetFileName)
                .Select(name => int.TryParse(name, out int other) ? other : 0)
                .Where(other => Status(other) is [_, var parent, ..] && parent == $"{id}"),
        ];
        return children.Length == 0 ? [id] : children.SelectMany(LeavesOf);
    }

    /// <summary>
    /// The kernel's fields about a process, from its state and its parent's id on; none if it is gone.
    /// </summary>
    static string[] Status(int id)
    {
        try
        {
            string stat = File.ReadAllText($"/proc/{id}/stat");
            return stat[(stat.LastIndexOf(')') + 2)..].Split(' ');
        }
        catch (IOException)
        {
            return [];
        }
    }
}
