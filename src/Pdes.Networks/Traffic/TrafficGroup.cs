using Pdes.Networks.Catalogs;

namespace Pdes.Networks.Traffic;

/// <summary>One <c>[[traffic]]</c> table.</summary>
abstract class TrafficGroup
{
    public const int Priorities = 64;

    protected TrafficGroup(ScenarioKeys keys, int index)
    {
        Keys = keys;
        Index = (ushort)index;
        Name = keys.Has("name") ? keys.Text("name") : null;
        if (Name is not null && (string.IsNullOrWhiteSpace(Name) || Name.Any(char.IsControl)))
            keys.Reject("name", "must be one line of text, and not empty");
        Priority = (int)keys.Whole("priority", 0, Priorities - 1, fallback: 0);
        Count = (int)keys.Whole("count", 1, Workload.MostSources, fallback: 1);
        Start = keys.Has("start") ? keys.Duration("start") : null;
    }

    public ScenarioKeys Keys { get; }

    public ushort Index { get; }

    public string? Name { get; }

    public int Priority { get; }

    public int Count { get; }

    /// <summary>Each source draws its own; null for time 0.</summary>
    public Duration? Start { get; }
}

/// <summary>Open-loop traffic, which takes no notice of what becomes of its packets.</summary>
sealed class StreamGroup(ScenarioKeys keys, int index) : TrafficGroup(keys, index)
{
    public const int MostPacketBytes = 1 << 30;

    /// <summary>Null if the trace has the sizes.</summary>
    public Amount? Size { get; init; }

    public Recording? Trace { get; init; }

    /// <summary>If given, it stands in for the replay of the trace.</summary>
    public FittedSource? Fit => Trace?.Fit;

    public (Duration On, Duration Off)? Bursts { get; init; }

    public Policer? Police { get; init; }

    public bool NeedsState => Bursts is not null || Trace is not null || Police is not null;

    /// <summary>The largest packet, or the mean where there is none.</summary>
    public long UsualBytes => Size is null ? Trace?.LargestSize ?? 1 : Size.Max ?? (long)Size.Distribution.Mean;

    public long LeastBytes => Math.Max(1, Size?.Min ?? 1);
}

/// <param name="Rate">In bits a second.</param>
/// <param name="Burst">In bytes.</param>
sealed record Policer(double Rate, long Burst);

/// <param name="Index">Among all streams, which is also its packets' flow.</param>
/// <param name="Gap">Null for a replay. That of a fit has only the mean.</param>
sealed record PacketStream(StreamGroup Group, int Index, int From, int To, Duration? Gap);

/// <summary>TCP flows.</summary>
sealed class FlowGroup(ScenarioKeys keys, int index, Choice transport) : TrafficGroup(keys, index)
{
    public Choice Transport => transport;

    /// <summary>Null if the flows are unlimited, or a file has their sizes.</summary>
    public Amount? Bytes { get; init; }

    public bool IsUnlimited { get; init; }

    /// <summary>The share of the senders' rates that its random flows offer; 0 if its flows are listed.</summary>
    public double Load { get; init; }

    /// <summary>Those that random flows choose from.</summary>
    public int[] Receivers { get; init; } = [];

    /// <summary>Whether it is a fixed set of flows that end, and so has no steady state.</summary>
    public bool IsFinite => Load == 0 && !IsUnlimited;
}

/// <summary>What starts flows at one node.</summary>
abstract record FlowSource(FlowGroup Group, int From);

sealed record OneFlow(FlowGroup Group, int From, int To) : FlowSource(Group, From);

/// <param name="Rows">In the order of their starts.</param>
sealed record ListedFlows(FlowGroup Group, int From, ListedFlow[] Rows) : FlowSource(Group, From);

/// <param name="Start">In seconds.</param>
readonly record struct ListedFlow(int To, long Bytes, double Start);

/// <param name="Rate">What it offers, in bits a second.</param>
sealed record RandomFlows(FlowGroup Group, int From, Duration Gap, double Rate) : FlowSource(Group, From);
