using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Kernel;
using Pdes.Partitioning;
using Pdes.Transport.Mpi;

namespace Pdes.Hosting.CommandLine;

enum ChannelKind
{
    Rank,
    Lp,
}

/// <summary>The options that several commands take.</summary>
sealed class Options
{
    const int MaxThreads = 1024, DefaultCheckpointSeconds = 600;

    public Option<string> Protocol { get; } = Choice<Protocol>("--protocol", "How the ranks keep in step. Exact protocols all give the same answer.");

    public Option<string> Partition { get; } = Choice<PartitionKind>("--partition", "How LPs are placed on ranks.");

    public Option<string[]> Set { get; } = new("--set") { HelpName = "KEY=VALUE", Description = "Override a scenario key. Repeatable; dotted for nested keys." };

    public Option<string> Threads { get; } = Whole("--threads", "N", "Ranks as threads, when not under a launcher. Default: one a core.", MaxThreads);

    public Option<string> MaxWall { get; } = Seconds("--max-wall", "Stop after this much wall time, and report what has been reached.");

    public Option<string> Segments { get; } =
        Whole("--segments", "P", "Logical processors of recurrent-state or replications. Default: 100.", 100_000_000);

    public Option<string> Repeat { get; } =
        Whole("--repeat", "N", "Make N independent runs of the full end, with intervals across them.", 100_000_000);

    public Option<string> MatchingStates { get; } = Whole("--matching-states", "K", "How many states recurrent-state matches. Default: the fewest that recur often enough.", Matching.MostStates);

    public Option<string> Precision { get; } = Number(
        "--precision", "R", "Stop once the main metric's 95% interval is within this fraction of its value.", fraction => fraction is > 0 and < 1, "a fraction between 0 and 1, such as 0.02");

    public Option<string> PrecisionOf { get; } = new("--precision-of") { HelpName = "METRIC", Description = "The metric that --precision goes by." };

    public Option<string> Channels { get; } = Choice<ChannelKind>("--channels", "Whether null-message has channels between ranks, or on every line between LPs.");

    public Option<string> Nulls { get; } = Choice<NullPolicy>("--nulls", "When an LP sends null messages. It implies --channels lp.");

    public Option<string> NullFrequency { get; } = Number(
        "--null-frequency", "F", "The most null messages on a line in a unit of model time. It implies --nulls frequency.", rate => rate > 1e-100, "a number above 0");

    public Option<string> Checkpoint { get; } = new("--checkpoint") { HelpName = "DIR", Description = "Keep checkpoints in this folder: now and then, on a signal, at --max-wall and at the end." };

    public Option<string> CheckpointEvery { get; } = Seconds("--checkpoint-every", $"The wall time between checkpoints. Default: {DefaultCheckpointSeconds}.");

    public Option<string> LinkTimeOut { get; } = Seconds("--link-timeout", $"Give up on a rank that has been silent for this long. Default: {MpiWorld.DefaultLinkTimeOutSeconds}.");

    public Option<string> SampleEvery { get; } = TimeOption("--sample-every", "Write the metrics so far to timeseries.csv in --out, every T of model time.");

    public Option<string[]> Vary { get; } = new("--vary")
    {
        HelpName = "KEY=A,B,C",
        Description = "The values of a key: a list, or a range FROM:TO:STEP or FROM:TO:xFACTOR. Repeat it for every combination.",
        Required = true,
    };

    public Option<bool> Json { get; } = new("--json") { Description = "Print exactly one JSON result in place of the table." };

    public Option<string> Out { get; } = new("--out") { HelpName = "DIR", Description = "Also write the result and each rank's log to this folder." };

    public Option<bool> Verbose { get; } = new("--verbose") { Description = "Show every rank's log, with the stack trace of a failure." };

    /// <summary>For every command that runs on the ranks.</summary>
    public Option[] OfSession => [Threads, MaxWall, LinkTimeOut, Json, Out, Verbose];

    /// <summary>For the commands that run under one protocol.</summary>
    public Option[] OfProtocol => [Protocol, Repeat, Segments, MatchingStates, Channels, Nulls, NullFrequency];

    public string? Clash(ParseResult parsed) =>
        parsed.GetValue(PrecisionOf) is not null && parsed.GetValue(Precision) is null ? "--precision-of needs --precision."
        : parsed.GetValue(SampleEvery) is not null && parsed.GetValue(Out) is null ? "--sample-every needs --out, for the folder of timeseries.csv."
        : parsed.GetValue(CheckpointEvery) is not null && parsed.GetValue(Checkpoint) is null && parsed.CommandResult.Command.Name != "resume" ? "--checkpoint-every needs --checkpoint."
        : parsed.GetValue(Repeat) is not null
        && ClashWithRepeat(parsed) is { } other ? $"--repeat makes whole runs, so it does not go with {other}."
        : NullPolicyOf(parsed) == NullPolicy.Frequency != (parsed.GetValue(NullFrequency) is not null) ? "--nulls frequency and --null-frequency go together."
        : NullPolicyOf(parsed) is not null && ValueOf<ChannelKind>(parsed, Channels) == ChannelKind.Rank ? "--nulls needs --channels lp."
        : null;

    public RunRequest RunRequestOf(ParseResult parsed)
    {
        NullPolicy? policy = NullPolicyOf(parsed);
        var options = new RunOptions(ValueOf<Protocol>(parsed, Protocol) ?? (policy is null ? Contract.Protocol.Auto : Contract.Protocol.NullMessage), ValueOf<PartitionKind>(parsed, Partition))
        {
            Segments = (int?)NumberOf(parsed, Segments),
            MatchingStates = (int?)NumberOf(parsed, MatchingStates),
            Precision = NumberOf(parsed, Precision),
            PrecisionOf = parsed.GetValue(PrecisionOf),
            Lines = policy is null ? null : new(policy.Value),
        };

        // A whole run is on one rank, where all exact protocols are the same.
        if (NumberOf(parsed, Repeat) is { } repeat)
            options = options with { Protocol = Contract.Protocol.Replications, Repeat = (int)repeat };
        return new(options, NumberOf(parsed, NullFrequency), parsed.GetValue(SampleEvery) is { } every ? Units.NumberOrSeconds(every) : null);
    }

    public CheckpointRequest CheckpointsOf(ParseResult parsed) => new(parsed.GetValue(Checkpoint), NumberOf(parsed, CheckpointEvery) ?? DefaultCheckpointSeconds);

    string? ClashWithRepeat(ParseResult parsed)
    {
        if (ValueOf<Protocol>(parsed, Protocol) == Contract.Protocol.RecurrentState) return "--protocol recurrent-state";
        Option<string>[] others = [Segments, MatchingStates, SampleEvery, Channels, Nulls, NullFrequency];
        return Array.Find(others, option => parsed.GetValue(option) is not null)?.Name;
    }

    NullPolicy? NullPolicyOf(ParseResult parsed) => ValueOf<NullPolicy>(parsed, Nulls)
        ?? (parsed.GetValue(NullFrequency) is not null ? NullPolicy.Frequency : ValueOf<ChannelKind>(parsed, Channels) == ChannelKind.Lp ? NullPolicy.EveryAdvance : null);

    public static T? ValueOf<T>(ParseResult parsed, Option<string> choice) where T : struct, Enum =>
        parsed.GetValue(choice) is { } name ? Enum.Parse<T>(name.Replace("-", "", StringComparison.Ordinal), ignoreCase: true) : null;

    public static double? NumberOf(ParseResult parsed, Option<string> number) =>
        parsed.GetValue(number) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    static Option<string> Choice<T>(string name, string description) where T : struct, Enum
    {
        string[] known = Array.ConvertAll(Enum.GetNames<T>(), Names.Kebab);
        var option = new Option<string>(name) { HelpName = "NAME", Description = $"{description} One of: {string.Join(", ", known)}." };
        Validate(option, typed => known.Contains(typed, StringComparer.OrdinalIgnoreCase) ? null : $"Unknown {name[2..]} '{typed}'. {Spelling.Suggest(typed, known)}");
        return option;
    }

    static Option<string> TimeOption(string name, string description)
    {
        var option = new Option<string>(name) { HelpName = "T", Description = description };
        Validate(option, typed => Units.NumberOrSeconds(typed) is > 0 and <= double.MaxValue ? null : $"{name} must be a time above 0, but is '{typed}'.");
        return option;
    }

    static Option<string> Seconds(string name, string description) => Number(name, "SECONDS", description, seconds => seconds > 0, "a number of seconds above 0");

    static Option<string> Whole(string name, string helpName, string description, int most) =>
        Number(name, helpName, description, count => count >= 1 && count <= most && double.IsInteger(count), $"a whole number from 1 to {most}");

    static Option<string> Number(string name, string helpName, string description, Func<double, bool> fits, string expected)
    {
        var option = new Option<string>(name) { HelpName = helpName, Description = description };
        Validate(option, typed => double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) && fits(value)
            ? null : $"{name} must be {expected}, but is '{typed}'.");
        return option;
    }

    static void Validate(Option<string> option, Func<string, string?> findProblem) => option.Validators.Add(result =>
    {
        foreach (Token token in result.Tokens)
            if (findProblem(token.Value) is { } problem) result.AddError(problem);
    });
}
