using System.CommandLine;
using Pdes.Engines.LpChannels;
using Pdes.Engines.Segments;
using Pdes.Engines.Splitting;
using static Pdes.Hosting.CommandLine.OptionKinds;

namespace Pdes.Hosting.CommandLine;

/// <summary><c>--protocol</c>, and the flags that set a protocol's own options.</summary>
sealed class ProtocolFlags
{
    const int MostSegments = 100_000_000;

    readonly Option<string> segments = Whole(
        "--segments",
        "P",
        $"Logical processors of recurrent-state or replications. Default: {SegmentProtocol.DefaultSegments}.",
        MostSegments);

    readonly Option<string> repeat = Whole(
        "--repeat", "N", "Make N independent runs of the full end, with intervals across them.", Options.MostRepeats);

    readonly Option<string> matchingStates = Whole(
        "--matching-states",
        "K",
        "How many states recurrent-state matches. Default: the fewest that recur often enough.",
        Matching.MostStates);

    readonly Option<string> channels = Choice<ChannelKind>(
        "--channels", "Whether null-message has channels between ranks, or on every line between LPs.");

    readonly Option<string> nulls =
        Choice<NullPolicy>("--nulls", "When an LP sends null messages. It implies --channels lp.");

    readonly Option<string> nullFrequency = Number(
        "--null-frequency",
        "F",
        "The most null messages on a line in a unit of model time. It implies --nulls frequency.",
        fits: rate => rate > 1e-100,
        expected: "a number above 0");

    enum ChannelKind
    {
        Rank,
        Lp,
    }

    public Option<string> Name { get; } = Choice(
        "--protocol",
        "How the ranks keep in step. Exact protocols all give the same answer.",
        [Protocols.Auto, .. Protocols.Offered.Select(protocol => protocol.Name)]);

    public Option[] All => [Name, repeat, segments, matchingStates, channels, nulls, nullFrequency];

    /// <param name="sampleEvery">The one flag of all protocols that whole runs do not take.</param>
    public string? Clash(ParseResult parsed, Option<string> sampleEvery)
    {
        if (parsed.Has(repeat) && ClashWithRepeat(parsed, sampleEvery) is { } other)
            return $"--repeat makes whole runs, so it does not go with {other}.";

        NullPolicy? policy = NullPolicyOf(parsed);
        if (parsed.Has(nullFrequency) != (policy == NullPolicy.Frequency))
            return "--nulls frequency and --null-frequency go together.";
        if (policy is null) return null;
        if (parsed.ChoiceOf<ChannelKind>(channels) == ChannelKind.Rank) return "--nulls needs --channels lp.";
        bool namesAnother = parsed.Has(Name) && Named(parsed)?.Name != new LpChannelProtocol().Name;
        return namesAnother ? LpChannelProtocol.Refusal("it needs --protocol null-message").Message : null;
    }

    /// <summary>Null for <c>auto</c>.</summary>
    public Protocol? ProtocolOf(ParseResult parsed)
    {
        int? runs = (int?)parsed.NumberOf(repeat);
        if (Named(parsed) is SplittingProtocol) return new SplittingProtocol { Repeat = runs };

        // A whole run is on one rank, where all exact protocols are the same.
        if (runs is not null) return new ReplicationsProtocol { Repeat = runs };
        if (NullPolicyOf(parsed) is { } policy) return new LpChannelProtocol { Policy = policy };

        int? count = (int?)parsed.NumberOf(segments);
        int? states = (int?)parsed.NumberOf(matchingStates);
        return Named(parsed) switch
        {
            ReplicationsProtocol => new ReplicationsProtocol { Segments = count },
            RecurrentStateProtocol => new RecurrentStateProtocol { Segments = count, MatchingStates = states },
            var plain => plain,
        };
    }

    /// <summary>Whether the user has left the protocol to the program. <c>--repeat</c> names none.</summary>
    public bool LeavesChoice(ParseResult parsed) => Named(parsed) is null && NullPolicyOf(parsed) is null;

    public bool AsksForSegments(ParseResult parsed) => parsed.Has(segments) || parsed.Has(matchingStates);

    public double? NullFrequencyOf(ParseResult parsed) => parsed.NumberOf(nullFrequency);

    Protocol? Named(ParseResult parsed) => Protocols.Named(parsed.GetValue(Name) ?? Protocols.Auto);

    string? ClashWithRepeat(ParseResult parsed, Option<string> sampleEvery)
    {
        if (Named(parsed) is RecurrentStateProtocol named) return $"--protocol {named}";
        Option<string>[] others = [segments, matchingStates, sampleEvery, channels, nulls, nullFrequency];
        return Array.Find(others, parsed.Has)?.Name;
    }

    NullPolicy? NullPolicyOf(ParseResult parsed)
    {
        if (parsed.ChoiceOf<NullPolicy>(nulls) is { } policy) return policy;
        if (parsed.Has(nullFrequency)) return NullPolicy.Frequency;
        return parsed.ChoiceOf<ChannelKind>(channels) == ChannelKind.Lp ? NullPolicy.EveryAdvance : null;
    }
}
