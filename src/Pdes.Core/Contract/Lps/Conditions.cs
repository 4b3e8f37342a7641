using System.Numerics;

namespace Pdes.Contract;

/// <summary>What a protocol's speed depends on, as a trial or a period of the run has shown it.</summary>
sealed record Conditions
{
    /// <summary>Events count as imminent within the time in which a rank runs so many.</summary>
    public const int ImminentWithinEvents = 2048;

    // Below this share of the time of one rank, more ranks are worth their cores.
    const double TimeWorthRanks = 0.85;

    /// <summary>Of the ranks that would be in use.</summary>
    public required HostMap Hosts { get; init; }

    public required int ProcessCount { get; init; }

    /// <summary>The mean size of an LP's struct.</summary>
    public required double StateBytes { get; init; }

    public required bool UsesCollections { get; init; }

    /// <summary>What an event would take in a sequential run.</summary>
    public required double EventNanoseconds { get; init; }

    /// <summary>How many times as long as the machine of the measured costs this one takes for the same work.</summary>
    public required double Slowness { get; init; }

    /// <summary>In ticks, between ranks, with what the LPs add by their promises. Never if no link joins two.</summary>
    public required long Lookahead { get; init; }

    /// <summary>The events of all ranks in that much model time, and never more than have been seen.</summary>
    public required double EventsInLookahead { get; init; }

    /// <summary>On all ranks, the imminent events that are already pending.</summary>
    public required long ImminentEvents { get; init; }

    /// <summary>Of the rank with the most, when all ranks are in use.</summary>
    public required int MostNeighbours { get; init; }

    /// <summary>The share of the events that cross between ranks.</summary>
    public required double CutShare { get; init; }

    public int Ranks => Hosts.Ranks;

    public int Neighbours => Math.Min(MostNeighbours, Ranks - 1);

    public bool HasLinksBetweenRanks => Lookahead != TimeScale.Never;

    /// <summary>Those of one rank. Idle time is skipped, so there is at least one on some rank.</summary>
    public double EventsPerLookahead => Math.Max(EventsInLookahead, 1) / Ranks;

    /// <summary>What an event takes on the rank that runs it, with its part in the crossings.</summary>
    public double EventWithCrossings => EventNanoseconds
        + CutShare * (Hosts.Count > 1 ? MessageCosts.EventBetweenHosts : Slowness * MessageCosts.EventWithinHost);

    /// <summary>What one reduction takes.</summary>
    public double Meeting =>
        Stages(Ranks) * Slowness * MessageCosts.WithinHost + Stages(Hosts.Count) * MessageCosts.BetweenHosts;

    public string LookaheadInWords => (EventsInLookahead / Ranks) switch
    {
        _ when Lookahead == 0 => "there is no lookahead",
        < 1 => "a rank had less than one event within its lookahead",
        < 10 and var events => $"a rank had only {events:0.#} events within its lookahead",
        var events => $"a rank had about {events:0} events within its lookahead",
    };

    public static int Stages(int members) => BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)members));

    public bool WouldPay(double nanosecondsPerEvent) => nanosecondsPerEvent < TimeWorthRanks * EventNanoseconds;

    /// <summary>What it takes a rank to send to so many others, given that its host gathers what leaves it.</summary>
    public double SendingTo(double ranks)
    {
        double otherHostsPerGate = Math.Ceiling((Hosts.Count - 1.0) * Hosts.Count / Ranks);
        double betweenHosts = Math.Min(ranks, otherHostsPerGate) * MessageCosts.BetweenHosts;
        return ranks * Slowness * MessageCosts.WithinHost + betweenHosts;
    }
}
