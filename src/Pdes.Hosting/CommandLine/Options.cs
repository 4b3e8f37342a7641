using System.CommandLine;
using Pdes.Engines.Splitting;
using Pdes.Partitioning;
using Pdes.Transport.Mpi;
using static Pdes.Hosting.CommandLine.OptionKinds;

namespace Pdes.Hosting.CommandLine;

/// <summary>The options that several commands take.</summary>
sealed class Options
{
    public const int MostThreads = 1024, MostRepeats = 100_000_000;

    const int DefaultCheckpointSeconds = 600;

    public ProtocolFlags Protocol { get; } = new();

    public GoalFlags Goals { get; } = new();

    public Option<string> Partition { get; } = Choice<PartitionKind>("--partition", "How LPs are placed on ranks.");

    public Option<bool> NoRebalance { get; } =
        new("--no-rebalance") { Description = "Keep LPs where they start, and keep auto to its first choice." };

    public Option<string[]> Set { get; } = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a scenario key. Repeatable; dotted for nested keys.",
    };

    public Option<string> Threads { get; } =
        Whole("--threads", "N", "Ranks as threads, when not under a launcher. Default: one a core.", MostThreads);

    public Option<string> ThreadsPerHost { get; } = Whole(
        "--threads-per-host", "N", "Treat each N threads as one host, to study a cluster's messages.", MostThreads);

    public Option<string> MaxWall { get; } =
        Seconds("--max-wall", "Stop after this much wall time, and report what has been reached.");

    public Option<string> Precision { get; } = Number(
        "--precision",
        "R",
        "Stop once the main metric's 95% interval is within this fraction of its value.",
        fits: fraction => fraction is > 0 and < 1,
        expected: "a fraction between 0 and 1, such as 0.02");

    public Option<string> PrecisionOf { get; } =
        new("--precision-of") { HelpName = "METRIC", Description = "The metric that --precision goes by." };

    public Option<string> Checkpoint { get; } = new("--checkpoint")
    {
        HelpName = "DIR",
        Description = "Keep checkpoints in this folder: now and then, on a signal, at --max-wall and at the end.",
    };

    public Option<string> CheckpointEvery { get; } =
        Seconds("--checkpoint-every", $"The wall time between checkpoints. Default: {DefaultCheckpointSeconds}.");

    public Option<string> LinkTimeOut { get; } = Seconds(
        "--link-timeout",
        $"Give up on a rank that has been silent for this long. Default: {MpiWorld.DefaultLinkTimeOutSeconds}.");

    public Option<string> SampleEvery { get; } =
        Time("--sample-every", "Write the metrics so far to timeseries.csv in --out, every T of model time.");

    public Option<bool> Records { get; } =
        new("--records") { Description = "Write each of the model's tables to records/NAME.csv in --out." };

    public Option<bool> Json { get; } =
        new("--json") { Description = "Print exactly one JSON result in place of the table." };

    public Option<string> Out { get; } =
        new("--out") { HelpName = "DIR", Description = "Also write the result and each rank's log to this folder." };

    public Option<bool> Verbose { get; } =
        new("--verbose") { Description = "Show every rank's log, with the stack trace of a failure." };

    /// <summary>For every command that runs on the ranks.</summary>
    public Option[] OfSession => [Threads, ThreadsPerHost, MaxWall, LinkTimeOut, Json, Out, Verbose];

    public string[] OverridesOf(ParseResult parsed) => parsed.GetValue(Set) ?? [];

    /// <exception cref="BadInputException">The options do not go together.</exception>
    public RunRequest RunRequestOf(ParseResult parsed)
    {
        if (Clash(parsed) is { } clash) throw new BadInputException(clash);
        var options = new RunOptions(Protocol.ProtocolOf(parsed), parsed.ChoiceOf<PartitionKind>(Partition))
        {
            Rebalances = !parsed.GetValue(NoRebalance),
            Precision = parsed.NumberOf(Precision),
            PrecisionOf = parsed.GetValue(PrecisionOf),
        };
        return new(options)
        {
            NullFrequency = Protocol.NullFrequencyOf(parsed),
            SampleEvery = parsed.GetValue(SampleEvery) is { } every ? Units.NumberOrSeconds(every) : null,
            AsksForSegments = Protocol.AsksForSegments(parsed),
        };
    }

    /// <param name="folder">The option that says where the checkpoints go; null if they have a place anyway.</param>
    /// <exception cref="BadInputException">That option is missing.</exception>
    public double CheckpointSecondsOf(ParseResult parsed, Option<string>? folder)
    {
        if (parsed.NumberOf(CheckpointEvery) is not { } seconds) return DefaultCheckpointSeconds;
        if (folder is null || parsed.Has(folder)) return seconds;
        throw new BadInputException($"--checkpoint-every needs {folder.Name}.");
    }

    string? Clash(ParseResult parsed)
    {
        bool namesLead = parsed.CommandResult.Command.Name == "contrast"
            || Protocol.ProtocolOf(parsed) is SplittingProtocol;
        if (parsed.Has(PrecisionOf) && !parsed.Has(Precision) && !namesLead)
            return "--precision-of needs --precision.";
        if (parsed.Has(SampleEvery) && !parsed.Has(Out))
            return "--sample-every needs --out, for the folder of timeseries.csv.";
        if (parsed.GetValue(Records) && !parsed.Has(Out))
            return "--records needs --out, for the folder of the tables.";
        return Protocol.Clash(parsed, SampleEvery);
    }
}
