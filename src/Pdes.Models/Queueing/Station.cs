using Pdes.Models.Queueing.Operations;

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

enum WhenFull
{
    Drop,
    Block,
    Evict,
    Displace,
}

/// <summary>A station, or <see cref="Copies"/> alike ones with consecutive LPs.</summary>
sealed class Station
{
    public const int Unlimited = int.MaxValue;

    public required string Name { get; init; }

    public Accounts Accounts { get; set; } = null!;

    /// <summary>By class.</summary>
    public Flow[] Flows
    {
        get;
        set => (field, HasImpatientJobs) = (value, Array.Exists(value, flow => flow.Patience is not null));
    } = [];

    public int Copies { get; init; } = 1;

    /// <summary>With shifts, the most that any has.</summary>
    public int Servers { get; init; } = 1;

    /// <summary>The most jobs present, those in service included.</summary>
    public int Capacity { get; init; } = Unlimited;

    /// <summary>
    /// Steps of idle arithmetic for each visit, by which a study of protocols makes events take longer.
    /// </summary>
    public int Work { get; init; }

    public Discipline Discipline { get; init; }

    public bool IsPreemptive { get; init; }

    /// <summary>The transit time of what leaves; null for none.</summary>
    public Duration? Delay { get; init; }

    /// <summary>Where a dropped job goes; null if it is lost.</summary>
    public Station? DropsTo { get; set; }

    public WhenFull WhenFull { get; init; }

    public Shifts? Shifts { get; init; }

    public Breakdowns? Breakdowns { get; init; }

    public Replay? Replay { get; init; }

    public FittedLog? Fitted { get; init; }

    /// <summary>Whether it takes a job only once all its parts have come.</summary>
    public bool Joins { get; init; }

    /// <summary>How many it joins; 0 if none can come.</summary>
    public int Parts { get; set; }

    /// <summary>In the scenario's unit; null if it has no service level.</summary>
    public double? AnswerWithin { get; init; }

    public Label Label { get; set; }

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

    /// <summary>Where it stands among the LPs of an <see cref="OperationsModel"/>.</summary>
    public Address Address { get; set; }

    /// <summary>Null unless streams are paired.</summary>
    public Dice? Dice { get; set; }

    public ProcessRange Processes => new(FirstProcess, Copies);

    /// <summary>Whether a job from another station waits there for room here.</summary>
    public bool Blocks => WhenFull == WhenFull.Block && !Joins;

    /// <summary>Whether each shift brings free servers, however many are still busy.</summary>
    public bool GetsNewServers => Servers > 0 && Shifts?.Ending == ShiftEnding.Handover;

    public bool HasImpatientJobs { get; private set; }

    public bool HasBaulkingJobs => Array.Exists(Flows, flow => flow.Baulking is not null);

    /// <summary>From outside, and not from a replay.</summary>
    public bool HasArrivals => Fitted is not null || Array.Exists(Flows, flow => flow.Arrivals is not null);

    public long JobsAtStart => Flows.Sum(flow => (long)flow.Jobs);

    /// <summary>Whether its LP knows a job's departure as it arrives, and sends it on at once.</summary>
    public bool SendsAhead => Kind is StationKind.Plain or StationKind.Eager;

    /// <summary>Null if its visits cannot be recorded.</summary>
    public VisitLog? Visits { get; set; }

    /// <summary>A time that cannot overflow, however overloaded a station is.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long EndOfService(long start, long service) => Math.Min(start + service, 2 * TimeScale.MaxTicks);

    [MethodImpl(AggressiveInlining)]
    public void Record<T>(long job, int jobClass, (long, long, long) times, Outcome outcome, ref Context<T> sim)
        where T : unmanaged
    {
        if (sim.IsRecording) Visits!.Write(job, jobClass, this, times, outcome, ref sim);
    }

    public int OnDutyIn(Step shift) => Shifts?.Counts[shift.Index] ?? Servers;

    /// <summary>The servers whose time counts: on duty or in overtime. Unlimited ones have none.</summary>
    [MethodImpl(AggressiveInlining)]
    public int Staffed(int onDuty, int taken, int relieved = 0) =>
        Servers == Unlimited ? 0 : Math.Max(onDuty, taken) + relieved;

    public void Bind(TimeScale time)
    {
        MinDelay = Delay?.MinTicks ?? 0;
        if (AnswerWithin is { } within) Accounts.Starts!.AnswerTicks = time.ToTicks(within);
        Shifts?.Cycle.Bind(time);
        foreach ((int jobClass, Flow flow) in Flows.Index())
        {
            flow.Rates?.Bind(time);

            // Jobs whose services are not the flow's own would give it a wrong load.
            if (Fitted is { } log && (!log.HasServices || flow.Logged is not null))
                flow.FittedRate = log.RateOf(jobClass);
        }
    }
}
