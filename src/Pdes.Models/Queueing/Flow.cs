using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

enum RouteChoice
{
    Random,

    /// <summary>The station with the fewest jobs.</summary>
    ShortestQueue,

    /// <summary>The one with the fewest waiting, and then one with a free server.</summary>
    ShortestLine,
}

/// <summary>What one class of jobs meets at one station.</summary>
sealed record Flow
{
    /// <summary>Null if the service time is the job's length over <see cref="Speed"/>.</summary>
    public Duration? Service { get; init; }

    /// <summary>Whether its service is "length". Otherwise only a log can stand in for a missing one.</summary>
    public bool UsesLength { get; init; }

    public double Speed { get; init; } = 1;

    public Routes Routes { get; set; } = Routes.Leave;

    public RouteChoice Choice { get; set; }

    /// <summary>Whether a job compares the stations of its routes, and does not take one at random.</summary>
    public bool SeeksShortest => Choice != RouteChoice.Random;

    /// <summary>Where the parts of a job go; empty if it follows <see cref="Routes"/> whole.</summary>
    public Station[] Fork { get; set; } = [];

    /// <summary>Null if a job keeps its class.</summary>
    public ClassChange? Becomes { get; set; }

    /// <summary>Null if an impatient job is lost.</summary>
    public Station? RenegesTo { get; set; }

    /// <summary>The gap between arrivals from outside, at the highest of any rates; null for none.</summary>
    public Duration? Arrivals { get; init; }

    public Rates? Rates { get; init; }

    public BulkSize Bulk { get; init; } = BulkSize.One;

    /// <summary>The jobs per tick that arrive from outside.</summary>
    public double ArrivalRate =>
        FittedRate + (Arrivals is { } gap ? Bulk.Mean / gap.MeanTicks * (Rates?.MeanShare ?? 1) : 0);

    /// <summary>Those of them that come from a fitted log.</summary>
    public double FittedRate { get; set; }

    /// <summary>If all its jobs bring their service times from a fitted log, a stand-in with their mean.</summary>
    public Duration? Logged { get; init; }

    /// <summary>Where a job can go after its service.</summary>
    public IEnumerable<Station> Targets => Routes.Choices.Select(choice => choice.To).Concat(Fork);

    public bool CanLeave => Fork is [] && Routes.ChanceOfLeaving > 0;

    /// <summary>Present at time 0.</summary>
    public int Jobs { get; init; }

    /// <summary>
    /// The chance that a job turns away, by the number present; the last goes for all larger numbers. Null for none.
    /// </summary>
    public double[]? Baulking { get; init; }

    /// <summary>How long a job waits for its service to start; null for ever.</summary>
    public Duration? Patience { get; init; }

    /// <summary>Null if there is only one class.</summary>
    public ClassAccounts? Accounts { get; set; }

    /// <summary>The visits expected per tick.</summary>
    public double Rate { get; set; }

    /// <summary>At least one tick, so that a job always leaves after it came.</summary>
    [MethodImpl(AggressiveInlining)]
    public long ServiceTime(long length, ref RandomStream random)
    {
        long ticks = Service is { } law
            ? random.Sample(law)
            : (long)Math.Min(length / Speed + 0.5, TimeScale.MaxTicks);
        return Math.Max(1, ticks);
    }

    /// <summary>A new service time for a job that has had some. One that follows from its length must stay.</summary>
    [MethodImpl(AggressiveInlining)]
    public long ServiceBeyond(long served, long present, ref RandomStream random) => Service switch
    {
        null => present,
        _ when served == 0 => Math.Max(1, random.Sample(Service)),
        _ => random.SampleBeyond(Service, served),
    };

    public double MeanService(JobClass jobs) => (Service ?? Logged)?.MeanTicks ?? (jobs.Length?.MeanTicks ?? 0) / Speed;

    public long MinService(JobClass jobs) =>
        Math.Max(1, (Service ?? Logged)?.MinTicks ?? (long)((jobs.Length?.MinTicks ?? 0) / Speed));

    [MethodImpl(AggressiveInlining)]
    public bool Baulks(int present, ref RandomStream random) =>
        Baulking is not null && random.NextDouble() < ChanceOfBaulking(present);

    [MethodImpl(AggressiveInlining)]
    public double ChanceOfBaulking(int present) =>
        Baulking is { } chances ? chances[Math.Min(present, chances.Length - 1)] : 0;
}
