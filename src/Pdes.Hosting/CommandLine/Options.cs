using System.CommandLine;
using Pdes.Engines.Splitting;
using Pdes.Partitioning;
using Pdes.Transport.Mpi;
using static Pdes.Hosting.CommandLine.OptionKinds;

namespace Pdes.Hosting.CommandLine;

/// <summary>The options that several commands take.</summary>
sealed class Options
{
    const int DefaultCheckpointSeconds = 600;

    public ProtocolFlags Protocol { get; } = new();

    public GoalFlags Goal { get; } = new();

    public Option<string> Partition { get; } = Choice<PartitionKind>("--partition", "How LPs are placed on ranks.");

    public Option<bool> NoRebalance { get; } =
        new("--no-rebalance") { Description = "Keep LPs on the ranks where they start, however uneven the load." };

    public Option<string[]> Set { get; } = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Override a scenario key. Repeatable; dotted for nested keys.",
    };

    public Option<string> Threads { get; } = Whole(
        "--threads",
        "N",
        "Ranks as threads, when not under a launcher. Default: one a core.",
        SimulationOptions.MostThreads);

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

    public Option<string[]> Vary { get; } = new("--vary")
    {
        HelpName = "KEY=A,B,C",
        Description = "The values of a key: a list, or a range FROM:TO:STEP or FROM:TO:xFACTOR. "
            + "Repeat it for every combination.",
        Required = true,
    };

    public Option<bool> Json { get; } =
        new("--json") { Description = "Print exactly one JSON result in place of the table." };

    public Option<string> Out { get; } =
        new("--out") { HelpName = "DIR", Description = "Also write the result and each rank's log to this folder." };

    public Option<bool> Verbose { get; } =
        new("--verbose") { Description = "Show every rank's log, with the stack trace of a failure." };

    /// <summary>For every command that runs on the ranks.</summary>
    public Option[] OfSession => [Threads, MaxWall, LinkTimeOut, Json, Out, Verbose];

    public string? Clash(ParseResult parsed)
    {
        string command = parsed.CommandResult.Command.Name;
        bool resumes = command == "resume";
        if (parsed.Has(PrecisionOf) && !parsed.Has(Precision) && Protocol.ProtocolOf(parsed) is not SplittingProtocol)
            return "--precision-of needs --precision.";
        if (parsed.Has(SampleEvery) && !parsed.Has(Out))
            return "--sample-every needs --out, for the folder of timeseries.csv.";
        if (parsed.GetValue(Records) && !parsed.Has(Out) && !resumes)
            return "--records needs --out, for the folder of the tables.";
        Option<string> checkpointFolder = command == "sweep" ? Out : Checkpoint;
        if (parsed.Has(CheckpointEvery) && !parsed.Has(checkpointFolder) && !resumes)
            return $"--checkpoint-every needs {checkpointFolder.Name}.";
        if (command == "size" && Goal.Problem(parsed) is { } problem) return problem;
        return Protocol.Clash(parsed, SampleEvery);
    }

    public RunRequest RunRequestOf(ParseResult parsed)
    {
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

    public CheckpointRequest CheckpointsOf(ParseResult parsed) =>
        new(parsed.GetValue(Checkpoint), CheckpointSecondsOf(parsed));

    public double CheckpointSecondsOf(ParseResult parsed) =>
        parsed.NumberOf(CheckpointEvery) ?? DefaultCheckpointSeconds;
}
