namespace Pdes.Models.Queueing;

enum Discipline
{
    Fcfs,
    Lcfs,
    Ps,
}

/// <summary>The LP type that runs a station. The earlier ones are faster and promise more.</summary>
enum StationKind
{
    Plain,
    Eager,
    Timed,
    Shared,
}

/// <param name="Priority">Lower is served first.</param>
/// <param name="Length">Drawn once for each job, for the stations whose service is its length.</param>
sealed record JobClass(string Name, int Priority, Duration? Length);

/// <summary>A queueing network as a scenario describes it. None of it changes during a run.</summary>
/// <param name="EvaluatesEagerly">Whether lookback keeps every held job's initial position up to date.</param>
sealed record Network(
    Station[] Stations, JobClass[] Classes, bool EvaluatesEagerly, Action<Report, NetworkModel> Summarize);

/// <summary>A station, or <see cref="Copies"/> alike ones with consecutive LPs.</summary>
sealed class Station
{
    public const int Unlimited = int.MaxValue;

    public required string Name { get; init; }

    public required Accounts Accounts { get; init; }

    /// <summary>By class.</summary>
    public Flow[] Flows { get; set; } = [];

    public int Copies { get; init; } = 1;

    public int Servers { get; init; } = 1;

    /// <summary>The most jobs present, those in service included.</summary>
    public int Capacity { get; init; } = Unlimited;

    public Discipline Discipline { get; init; }

    public bool IsPreemptive { get; init; }

    /// <summary>The transit time of what leaves; null for none.</summary>
    public Duration? Delay { get; init; }

    /// <summary>Where a dropped job goes; null if it is lost.</summary>
    public Station? DropsTo { get; set; }

    public int? Rank { get; init; }

    /// <summary>Its place in <see cref="Network.Stations"/>.</summary>
    public int Index { get; set; }

    public int FirstProcess { get; set; }

    public StationKind Kind { get; set; }

    /// <summary>Spares the handlers working out what to track when nothing watches.</summary>
    public bool IsWatched { get; set; }

    /// <summary>Whether a service time is drawn only as it starts, so that copies of a path do not share it.</summary>
    public bool DrawsAtService { get; set; }

    /// <summary>For the loss that splitting seeks.</summary>
    public JobWorth Worth { get; set; }

    public long MinDelay { get; set; }

    public ProcessRange Processes => new(FirstProcess, Copies);
}

/// <summary>What one class of jobs meets at one station.</summary>
sealed class Flow
{
    /// <summary>Null if the service time is the job's length over <see cref="Speed"/>.</summary>
    public Duration? Service { get; init; }

    public double Speed { get; init; } = 1;

    public Routes Routes { get; set; } = Routes.Leave;

    /// <summary>The gap between arrivals from outside; null for none.</summary>
    public Duration? Arrivals { get; init; }

    public BulkSize Bulk { get; init; } = BulkSize.One;

    /// <summary>The jobs per tick that arrive from outside.</summary>
    public double ArrivalRate => Arrivals is { } gap ? Bulk.Mean / gap.MeanTicks : 0;

    /// <summary>Present at time 0.</summary>
    public int Jobs { get; init; }

    /// <summary>
    /// The chance that a job turns away, by the number present; the last goes for all larger numbers. Null for none.
    /// </summary>
    public double[]? Baulking { get; init; }

    /// <summary>How long a job waits for its service to start; null for ever.</summary>
    public Duration? Patience { get; init; }

    /// <summary>Null if there is only one class.</summary>
    public ClassAccounts? Accounts { get; init; }

    /// <summary>The visits expected per tick.</summary>
    public double Rate { get; set; }

    /// <summary>At least one tick, so that a job always leaves after it came.</summary>
    [MethodImpl(AggressiveInlining)]
    public long ServiceTime(in Job job, ref RandomStream random)
    {
        long ticks = Service is { } law
            ? random.Sample(law)
            : (long)Math.Min(job.Length / Speed + 0.5, TimeScale.MaxTicks);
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

    public double MeanService(JobClass jobs) => Service?.MeanTicks ?? (jobs.Length?.MeanTicks ?? 0) / Speed;

    public long MinService(JobClass jobs) =>
        Math.Max(1, Service?.MinTicks ?? (long)((jobs.Length?.MinTicks ?? 0) / Speed));

    [MethodImpl(AggressiveInlining)]
    public bool Baulks(int present, ref RandomStream random) =>
        Baulking is { } chances && random.NextDouble() < chances[Math.Min(present, chances.Length - 1)];
}
