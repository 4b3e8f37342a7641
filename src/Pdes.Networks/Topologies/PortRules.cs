using Pdes.Networks.Catalogs;

namespace Pdes.Networks.Topologies;

/// <summary>The keys of a port, in bytes and seconds. Ports with the same keys share one.</summary>
sealed record PortRules(Choice Scheduler)
{
    public const long Unlimited = long.MaxValue / 2;
    public const string Fifo = "fifo", Drr = "drr";

    /// <summary>In bits a second; 0 until one is given.</summary>
    public double Rate { get; init; }

    public double? Delay { get; init; }

    /// <summary>What it costs a route, under <c>routing = "weight"</c>.</summary>
    public double Weight { get; init; } = 1;

    public Limit Buffer { get; init; } = Limit.None;

    public Limit SharedBuffer { get; init; } = Limit.None;

    public double Alpha { get; init; } = 1;

    public long Ecn { get; init; } = Unlimited;

    /// <summary>Of deficit round robin, by priority, each over the least; null if they are equal.</summary>
    public Shares? Shares { get; init; }

    public Aqm? Aqm { get; init; }

    /// <summary>Whether each packet's departure is known as it arrives.</summary>
    public bool SendsAhead => Scheduler is { IsBuiltIn: true, Name: Fifo } && Aqm is null;

    public bool SharesBuffer => SharedBuffer.Bytes < Unlimited;

    public bool MayDrop => MostBytes < Unlimited || Aqm is not null || !Scheduler.IsBuiltIn;

    /// <summary>Whether its scheduler favours some priorities, which its one buffer does not.</summary>
    public bool DropsClassesAlike => Scheduler is { IsBuiltIn: true, Name: not Fifo } && MostBytes < Unlimited;

    /// <summary>The most that it can hold while the other ports of its node are empty.</summary>
    public long MostBytes =>
        SharesBuffer ? Math.Min(Buffer.Bytes, (long)(SharedBuffer.Bytes * Alpha / (1 + Alpha))) : Buffer.Bytes;
}

/// <param name="Refuse">Notes an error at the place where it was written.</param>
sealed record Limit(long Bytes, Action<string> Refuse)
{
    /// <summary>Says in what steps <c>size</c> should search it.</summary>
    public Action<long>? SizeInSteps { get; init; }

    public static Limit None { get; } = new(PortRules.Unlimited, _ => { });
}

/// <inheritdoc cref="Limit"/>
sealed record Shares(double[] ByPriority, Action<string> Refuse);

abstract record Aqm;

/// <param name="Min">The mean queue, in bytes, from which it drops. Null for the default, as for the other.</param>
/// <param name="Probability">Of a drop at <paramref name="Max"/>.</param>
/// <param name="Weight">Of the newest queue in the moving mean.</param>
sealed record RedRules(long? Min = null, long? Max = null, double Probability = 0.1, double Weight = 0.002) : Aqm
{
    const int UsualPacketsAtMin = 5, UsualMaxOverMin = 3;

    public long MinFor(int packetBytes) => Min ?? Max / UsualMaxOverMin ?? (long)UsualPacketsAtMin * packetBytes;

    public long MaxFor(int packetBytes) => Max ?? UsualMaxOverMin * MinFor(packetBytes);
}

sealed record CodelRules(double Target = 0.005, double Interval = 0.1) : Aqm;
