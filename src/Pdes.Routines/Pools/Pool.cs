using Pdes.Schedules;

namespace Pdes.Routines;

/// <summary>The size of a pool at one site.</summary>
/// <param name="Cycle">Null for a size that stays, which is the one count.</param>
sealed record Staffing(int[] Counts, Cycle? Cycle);

struct PoolState
{
    /// <summary>Of those who want this pool alone.</summary>
    public TicketLine Line;

    /// <summary>Of all who want it, also with others.</summary>
    public Backlog Backlog;

    public int InUse, Size;

    /// <summary>When its use was last added up.</summary>
    public long Since;

    public Step Shift;

    /// <summary>Negative while some finish their work after their shift.</summary>
    public readonly int Free => Size - InUse;
}

/// <summary>Like units that routines take and give back, such as beds, doctors or machines.</summary>
public sealed class Pool : Part
{
    internal const int Unlimited = int.MaxValue;

    // A shift changes before all else that happens at that time.
    const sbyte BeforeOthers = -1;

    readonly PerSite<Staffing> staffing;
    Use[] use = [];

    /// <param name="preemptive">Whether a request may take a unit from a holder with a greater priority number.</param>
    public Pool(string name, int size, bool preemptive = false)
        : this(name, new PerSite<Staffing>([new([CheckedSize(size)], Cycle: null)]), preemptive)
    {
    }

    internal Pool(string name, PerSite<Staffing> staffing, bool preemptive) : base(name)
    {
        this.staffing = staffing;
        IsPreemptive = preemptive;
    }

    /// <summary>The units on duty.</summary>
    public int Size => Read(ref Scene.Current).Size;

    public int InUse => Read(ref Scene.Current).InUse;

    public int Free => Math.Max(0, Read(ref Scene.Current).Free);

    /// <summary>How many requests wait for it.</summary>
    public int Waiting => Read(ref Scene.Current).Backlog.Count;

    internal bool IsPreemptive { get; }

    internal WaitAccounts Waits { get; private set; } = null!;

    internal override string Headline => $"{Name}.mean_wait";

    internal override int Turn => 0;

    internal override string Outline =>
        $"pool {IsPreemptive} {string.Join(' ', staffing.Distinct.SelectMany(own => own.Counts))}";

    internal override string? Clock => staffing.Distinct.Any(own => own.Cycle is not null)
        ? $"the shifts of {Name}"
        : null;

    /// <summary>
    /// Sets the units on duty, until the next shift if it has shifts. Those in use are not taken away.
    /// </summary>
    public void Resize(int size)
    {
        ref Scene scene = ref Scene.Current;
        SetSize(ref scene, CheckedSize(size));
        scene.Settle();
    }

    [MethodImpl(AggressiveInlining)]
    internal ref readonly PoolState Read(ref Scene scene) => ref scene.Memory.Read<PoolState>(At);

    [MethodImpl(AggressiveInlining)]
    internal ref PoolState Edit(ref Scene scene) => ref scene.Memory.Edit<PoolState>(At);

    /// <summary>The most that it will have, unless it is resized.</summary>
    internal int MostAt(ref Scene scene) =>
        staffing[scene.SiteIndex] is { Cycle: not null } shifts ? shifts.Counts.Max() : Read(ref scene).Size;

    [MethodImpl(AggressiveInlining)]
    internal ref Ticket NewRequest(ref Scene scene, out Plan plan, double priority, int demandBytes = 0)
    {
        ref Ticket request = ref NewRequest(ref scene, out plan, demandBytes, moreBytes: 0);
        request.Priority = Checked(priority);
        return ref request;
    }

    [MethodImpl(AggressiveInlining)]
    internal void ChangeUse(ref Scene scene, ref PoolState state, int by)
    {
        long ticks = Integrals.Advance(ref scene, ref state.Since);
        if (ticks > 0)
        {
            Use own = use[scene.Account];
            Integrals.Add(ref scene, own.InUse, state.InUse, ticks);
            int onDuty = state.Size == Unlimited ? 0 : Math.Max(state.Size, state.InUse);
            Integrals.Add(ref scene, own.OnDuty, onDuty, ticks);
        }

        state.InUse += by;
    }

    internal void CountPreemption(ref Scene scene) => scene.Memory.Sim.Add(use[scene.Account].Preempted, 1);

    internal override void Prepare(TimeScale time)
    {
        foreach (Staffing own in staffing.Distinct) own.Cycle?.Bind(time);
    }

    internal override void Start(ref Scene scene) =>
        BeginShift(ref scene, staffing[scene.SiteIndex].Cycle?.First ?? Step.Endless);

    internal override void Wake(ref Scene scene) =>
        BeginShift(ref scene, staffing[scene.SiteIndex].Cycle!.After(Read(ref scene).Shift));

    [MethodImpl(AggressiveOptimization)]
    internal override void Begin(ref Scene scene, int ticket) => Allotment.Ask(ref scene, this, ticket);

    [MethodImpl(AggressiveOptimization)]
    internal override void Withdraw(ref Scene scene, int ticket)
    {
        if (scene.Memory.KindOf(ticket) == NodeKind.Grant) Allotment.Release(ref scene, ticket, TraceEvent.GivesBack);
        else PoolLines.GiveUp(ref scene, ticket);
        scene.Memory.Free(ticket);
    }

    internal override bool ServeOne(ref Scene scene) => Allotment.ServeOne(ref scene);

    internal override void Finish(ref Scene scene)
    {
        PoolState state = Read(ref scene);
        ChangeUse(ref scene, ref state, by: 0);
        Waits.Finish(ref scene, state.Backlog);
    }

    internal override void Summarize(Summary summary)
    {
        Batches inUse = summary.Sum(use, own => own.InUse);
        summary.Congestion.Add(inUse);
        if (!staffing.Distinct.Any(own => own.Counts.Contains(Unlimited)))
            summary.AddShare($"{Name}.utilization", inUse, summary.Sum(use, own => own.OnDuty));
        summary.AddMeanOverTime($"{Name}.mean_in_use", inUse);
        Waits.Summarize(summary, Name);
        if (IsPreemptive) summary.Count($"{Name}.preempted", use, own => own.Preempted);
    }

    internal override (double? Level, int? Waiting) Gauge(ref Scene scene) => (InUse, Waiting);

    internal override void TraceWait(ref Scene scene, int ticket)
    {
        int strand = scene.Memory.Read<Ticket>(ticket).Strand;
        foreach (Demand demand in Demand.AllOf(ref scene, ticket))
            scene.Trace(TraceEvent.Waits, strand, demand.PoolIn(ref scene), demand.Units);
    }

    internal override string DescribeWait(ref Scene scene, int ticket) => $"for {Demand.Describe(ref scene, ticket)}";

    private protected override void Declare(Setup setup)
    {
        At = setup.Reserve<PoolState>();
        use = setup.ForEachAccount(() => new Use(setup.NewTally));
        Waits = new(setup);
    }

    static int CheckedSize(int size) =>
        size >= 0 ? size : throw new RoutineException($"the size of a pool must be at least 0, but is {size}");

    void BeginShift(ref Scene scene, Step shift)
    {
        Edit(ref scene).Shift = shift;
        SetSize(ref scene, staffing[scene.SiteIndex].Counts[shift.Index]);
        if (shift != Step.Endless)
            scene.SendToSelf(MessageKind.ShiftEnds, Index, 0, shift.End - scene.Now, BeforeOthers);
    }

    void SetSize(ref Scene scene, int size)
    {
        ref PoolState state = ref Edit(ref scene);
        if (state.Size == size) return;
        ChangeUse(ref scene, ref state, by: 0);
        state.Size = size;
        scene.Trace(TraceEvent.Resized, scene.Running, this, size);
        scene.Touch(this);
    }

    sealed class Use(Func<Tally> make)
    {
        public readonly Tally InUse = make(), OnDuty = make(), Preempted = make();
    }
}
