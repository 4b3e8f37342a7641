namespace Pdes.Routines;

/// <summary>
/// An amount that routines add to and draw on, such as the fuel in a tank. It is kept to six decimals. Those who get,
/// and those who put, are each served strictly in order of priority and then of arrival.
/// </summary>
public sealed class Container : Part
{
    // What a request's count says that it does.
    const int Gets = 0, Puts = 1;

    readonly PerSite<(double Capacity, double Initial)> sizes;
    WaitAccounts[] waits = [];
    LevelAccounts levels = null!;

    /// <param name="capacity">It may be infinite.</param>
    public Container(string name, double capacity, double initial) : this(name, new([(capacity, initial)]))
    {
        if (!(initial >= 0 && initial <= capacity))
            throw new RoutineException($"The container '{name}' must start with from 0 up to its capacity.");
    }

    internal Container(string name, PerSite<(double, double)> sizes) : base(name) => this.sizes = sizes;

    public double Level => LevelAccounts.AmountOf(Scene.Current.Memory.Read<State>(At).Level);

    public double Capacity => sizes.Here.Capacity;

    internal override string Outline =>
        string.Join(' ', sizes.Distinct.Select(size => Invariant($"{size.Capacity} {size.Initial}")));

    /// <summary>Waits until it has this amount, and takes it.</summary>
    public Routine Get(double amount, double priority = 0) => Request(Gets, amount, priority);

    /// <summary>Waits until it has room for this amount, and adds it.</summary>
    public Routine Put(double amount, double priority = 0) => Request(Puts, amount, priority);

    internal override void Start(ref Scene scene)
    {
        (double capacity, double initial) = sizes[scene.SiteIndex];
        ref State state = ref scene.Memory.Edit<State>(At);
        state.Capacity = capacity > LevelAccounts.Greatest ? long.MaxValue : LevelAccounts.UnitsOf(capacity, this);
        state.Level = LevelAccounts.UnitsOf(initial, this);
        levels.Change(ref scene, state.Level);
    }

    internal override void Begin(ref Scene scene, int ticket)
    {
        int way = scene.Memory.Read<Ticket>(ticket).Count;
        ref Side side = ref SideOf(ref scene, way);
        side.Line.Add(in scene.Memory, ticket);
        waits[way].Change(ref scene, ref side.Backlog, by: 1);
        scene.Touch(this);
    }

    internal override void Withdraw(ref Scene scene, int ticket)
    {
        Ticket request = Leave(ref scene, ticket);
        waits[request.Count].GiveUp(ref scene);
        scene.Trace(TraceEvent.GivesUp, request.Strand, this);
        scene.Memory.Free(ticket);
        scene.Touch(this);
    }

    internal override bool ServeOne(ref Scene scene)
    {
        ref readonly State state = ref scene.Memory.Read<State>(At);
        return TryServe(ref scene, state.Getters.Line.First, most: state.Level)
            || TryServe(ref scene, state.Putters.Line.First, most: state.Capacity - state.Level);
    }

    internal override void Finish(ref Scene scene)
    {
        ref readonly State state = ref scene.Memory.Read<State>(At);
        waits[Gets].Finish(ref scene, state.Getters.Backlog);
        waits[Puts].Finish(ref scene, state.Putters.Backlog);
    }

    internal override void Summarize(Summary summary)
    {
        summary.Add($"{Name}.mean_level", levels.Summarize(summary, Name).Within(0, double.PositiveInfinity));
        waits[Gets].Summarize(summary, $"{Name}.get");
        if (sizes.Distinct.Any(size => double.IsFinite(size.Capacity))) waits[Puts].Summarize(summary, $"{Name}.put");
    }

    internal override (double? Level, int? Waiting) Gauge(ref Scene scene)
    {
        ref readonly State state = ref scene.Memory.Read<State>(At);
        return (LevelAccounts.AmountOf(state.Level), state.Getters.Backlog.Count + state.Putters.Backlog.Count);
    }

    internal override string DescribeWait(ref Scene scene, int ticket)
    {
        ref readonly Ticket request = ref scene.Memory.Read<Ticket>(ticket);
        double amount = LevelAccounts.AmountOf(request.Amount);
        FormattableString deed = $"to {(request.Count == Gets ? "get" : "put")} {amount}, while {Name} has {Level}";
        return Invariant(deed);
    }

    private protected override void Declare(Setup setup)
    {
        At = setup.Reserve<State>();
        waits = [new(setup), new(setup)];
        levels = new(setup);
    }

    Routine Request(int way, double amount, double priority)
    {
        ref Scene scene = ref Scene.Current;
        long units = LevelAccounts.UnitsOf(amount, this);
        if (units < 0 || units > scene.Memory.Read<State>(At).Capacity)
        {
            FormattableString problem =
                $"an amount for {Name} must be from 0 to its capacity of {Capacity}, but is {amount}";
            throw new RoutineException(Invariant(problem));
        }

        ref Ticket request = ref NewRequest(ref scene, out Plan plan);
        request.Count = way;
        request.Amount = units;
        request.Priority = Checked(priority);
        return new(plan);
    }

    ref Side SideOf(ref Scene scene, int way)
    {
        ref State state = ref scene.Memory.Edit<State>(At);
        return ref way == Gets ? ref state.Getters : ref state.Putters;
    }

    Ticket Leave(ref Scene scene, int ticket)
    {
        Ticket request = scene.Memory.Read<Ticket>(ticket);
        ref Side side = ref SideOf(ref scene, request.Count);
        side.Line.Remove(in scene.Memory, ticket);
        waits[request.Count].Change(ref scene, ref side.Backlog, by: -1);
        return request;
    }

    bool TryServe(ref Scene scene, int ticket, long most)
    {
        if (ticket == 0 || scene.Memory.Read<Ticket>(ticket).Amount > most) return false;
        Ticket request = Leave(ref scene, ticket);
        long change = request.Count == Gets ? -request.Amount : request.Amount;
        scene.Memory.Edit<State>(At).Level += change;
        levels.Change(ref scene, change);
        waits[request.Count].Serve(ref scene, request.Since);
        TraceEvent deed = request.Count == Gets ? TraceEvent.Gets : TraceEvent.Puts;
        scene.Trace(deed, request.Strand, this, LevelAccounts.AmountOf(request.Amount));
        Waits.Answer(ref scene, ticket);
        return true;
    }

    struct State
    {
        public Side Getters, Putters;
        public long Level, Capacity;
    }
}

/// <summary>Those who wait at one side of a container or a store.</summary>
struct Side
{
    public TicketLine Line;
    public Backlog Backlog;
}
