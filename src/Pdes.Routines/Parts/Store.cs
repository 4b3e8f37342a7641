namespace Pdes.Routines;

/// <summary>
/// Items that routines put and get, such as orders or idle agents. They lie in order of priority, and then of arrival.
/// An item is a plain value.
/// </summary>
public sealed class Store<T> : Part where T : unmanaged
{
    // What a request's count says that it does. One that puts becomes the item.
    const int Gets = 0, Puts = 1;

    readonly PerSite<int> capacities;
    readonly bool isReported;
    WaitAccounts[] waits = [];
    WaitAccounts stays = null!;

    /// <param name="name">Without one it reports no metrics, as suits a mere list.</param>
    public Store(string? name = null, int capacity = int.MaxValue) : this(name, new PerSite<int>([capacity]))
    {
        if (capacity < 1) throw new RoutineException("A store must have room for at least one item.");
    }

    internal Store(string? name, PerSite<int> capacities) : base(name)
    {
        this.capacities = capacities;
        isReported = name is not null;
    }

    public int Count => Scene.Current.Memory.Read<StoreState>(At).Items.Backlog.Count;

    /// <summary>How many wait to get an item.</summary>
    public int Waiting => Scene.Current.Memory.Read<StoreState>(At).Getters.Backlog.Count;

    internal override string Outline => $"{Naming.Outline(typeof(T))} {string.Join(' ', capacities.Distinct)}";

    static int ItemBytes => Values.BytesOf<T>();

    /// <summary>Waits until there is room, and adds an item. One with a lower priority lies ahead.</summary>
    public Routine Put(T item, double priority = 0)
    {
        ref Scene scene = ref Scene.Current;
        ref Ticket request = ref NewRequest(ref scene, out Plan plan, ItemBytes);
        request.Count = Puts;
        request.Priority = Checked(priority);
        MemoryMarshal.Write(scene.Memory.EditBehind<Ticket>(plan.Node, ItemBytes), item);
        return new(plan);
    }

    /// <summary>
    /// Waits until there is an item, and takes the first. Of those who wait, a lower priority goes first.
    /// </summary>
    public Routine<T> Get(double priority = 0) => Request(filter: null, [], priority);

    /// <summary>The same for the first item that passes a test, which must go by the item alone.</summary>
    public Routine<T> GetWhere(Func<T, bool> test, double priority = 0) => Request(test, [], priority);

    /// <summary>The same with a value for the test to go by too, as it cannot capture a variable.</summary>
    public Routine<T> GetFor<TValue>(TValue value, Func<T, TValue, bool> test, double priority = 0)
        where TValue : unmanaged => Request(test, MemoryMarshal.AsBytes(new ReadOnlySpan<TValue>(in value)), priority);

    /// <summary>Looks at an item, from 0 at the front. That takes a step for each item before it.</summary>
    public T Peek(int index = 0)
    {
        ref Scene scene = ref Scene.Current;
        if ((uint)index >= (uint)Count)
            throw new RoutineException($"it asked for item {index} of {Name}, which has {Count}");
        int item = scene.Memory.Read<StoreState>(At).Items.Line.First;
        for (; index > 0; index--) item = scene.Memory.Read<NodeHead>(item).Link;
        return ItemOf(ref scene, item);
    }

    internal override void Begin(ref Scene scene, int ticket)
    {
        ref StoreState state = ref scene.Memory.Edit<StoreState>(At);
        if (scene.Memory.Read<Ticket>(ticket).Count == Puts)
        {
            Join(ref scene, ref state.Putters, waits[Puts], ticket);
            scene.Touch(this);
            return;
        }

        // No one who waits wants any of the items, so only the new one need look.
        int item = state.Items.Line.First;
        while (item != 0 && !Accepts(ref scene, ticket, item)) item = scene.Memory.Read<NodeHead>(item).Link;
        if (item == 0)
        {
            Join(ref scene, ref state.Getters, waits[Gets], ticket);
            return;
        }

        Leave(ref scene, ref state.Items, stays, item);
        if (!state.Putters.Line.IsEmpty) scene.Touch(this);
        Hand(ref scene, item, ticket);
    }

    internal override void Withdraw(ref Scene scene, int ticket)
    {
        ref StoreState state = ref scene.Memory.Edit<StoreState>(At);
        Ticket request = scene.Memory.Read<Ticket>(ticket);
        ref Side side = ref request.Count == Gets ? ref state.Getters : ref state.Putters;
        Leave(ref scene, ref side, waits[request.Count], ticket);
        waits[request.Count].GiveUp(ref scene);
        scene.Trace(TraceEvent.GivesUp, request.Strand, this);
        scene.Memory.Free(ticket);
    }

    internal override bool ServeOne(ref Scene scene)
    {
        ref StoreState state = ref scene.Memory.Edit<StoreState>(At);
        int item = state.Putters.Line.First;
        if (item == 0 || state.Items.Backlog.Count >= capacities[scene.SiteIndex]) return false;
        Leave(ref scene, ref state.Putters, waits[Puts], item);
        ref Ticket added = ref scene.Memory.Edit<Ticket>(item);
        waits[Puts].Serve(ref scene, added.Since);
        added.Head.Kind = NodeKind.Value;
        added.Since = scene.Now;
        Join(ref scene, ref state.Items, stays, item);
        scene.Trace(TraceEvent.Puts, added.Strand, this);

        // The putter goes first, as that may end a race in which a getter takes part.
        Waits.Complete(ref scene, added.Strand, result: 0);
        int getter = state.Getters.Line.First;
        while (getter != 0 && !Accepts(ref scene, getter, item)) getter = scene.Memory.Read<NodeHead>(getter).Link;
        if (getter == 0) return true;
        Leave(ref scene, ref state.Getters, waits[Gets], getter);
        Leave(ref scene, ref state.Items, stays, item);
        Hand(ref scene, item, getter);
        return true;
    }

    internal override void Finish(ref Scene scene)
    {
        ref readonly StoreState state = ref scene.Memory.Read<StoreState>(At);
        waits[Gets].Finish(ref scene, state.Getters.Backlog);
        waits[Puts].Finish(ref scene, state.Putters.Backlog);
        stays.Finish(ref scene, state.Items.Backlog);
    }

    internal override void Summarize(Summary summary)
    {
        if (!isReported) return;
        stays.SummarizeStays(summary, Name);
        waits[Gets].Summarize(summary, $"{Name}.get");
        if (capacities.Distinct.Any(capacity => capacity < int.MaxValue)) waits[Puts].Summarize(summary, $"{Name}.put");
    }

    internal override (double? Level, int? Waiting) Gauge(ref Scene scene) =>
        (Count, Waiting + scene.Memory.Read<StoreState>(At).Putters.Backlog.Count);

    internal override string DescribeWait(ref Scene scene, int ticket) =>
        scene.Memory.Read<Ticket>(ticket).Count == Gets ? $"to get from {Name}" : $"to put in {Name}";

    private protected override void Declare(Setup setup)
    {
        At = setup.Reserve<StoreState>();
        waits = [new(setup), new(setup)];
        stays = new(setup);
    }

    static T ItemOf(ref Scene scene, int ticket) =>
        MemoryMarshal.Read<T>(scene.Memory.ReadBehind<Ticket>(ticket, ItemBytes));

    static bool Accepts(ref Scene scene, int getter, int item)
    {
        long id = scene.Memory.Read<Ticket>(getter).Amount;
        if (id == 0) return true;
        var filter = Filter<T>.Of(scene.Stage, id);
        ReadOnlySpan<byte> argument =
            scene.Memory.ReadBehind<Ticket>(getter, ItemBytes + filter.ArgumentBytes)[ItemBytes..];
        return filter.Accepts(ItemOf(ref scene, item), argument);
    }

    static void Join(ref Scene scene, ref Side side, WaitAccounts accounts, int ticket)
    {
        side.Line.Add(in scene.Memory, ticket);
        accounts.Change(ref scene, ref side.Backlog, by: 1);
    }

    static void Leave(ref Scene scene, ref Side side, WaitAccounts accounts, int ticket)
    {
        side.Line.Remove(in scene.Memory, ticket);
        accounts.Change(ref scene, ref side.Backlog, by: -1);
    }

    Routine<T> Request(Delegate? filter, scoped ReadOnlySpan<byte> argument, double priority)
    {
        ref Scene scene = ref Scene.Current;
        long id = scene.Stage.References.IdOf(filter, "a Get keeps its test");
        ref Ticket request = ref NewRequest(ref scene, out Plan plan, ItemBytes, argument.Length);
        request.Amount = id;
        request.Priority = Checked(priority);
        argument.CopyTo(scene.Memory.EditBehind<Ticket>(plan.Node, ItemBytes + argument.Length)[ItemBytes..]);
        return new(plan);
    }

    void Hand(ref Scene scene, int item, int getter)
    {
        ref readonly Ticket request = ref scene.Memory.Read<Ticket>(getter);
        stays.Serve(ref scene, scene.Memory.Read<Ticket>(item).Since);
        waits[Gets].Serve(ref scene, request.Since);
        MemoryMarshal.Write(scene.Memory.EditBehind<Ticket>(getter, ItemBytes), ItemOf(ref scene, item));
        scene.Memory.Free(item);
        scene.Trace(TraceEvent.Gets, request.Strand, this);
        Waits.Answer(ref scene, getter);
    }
}

struct StoreState
{
    public Side Items, Getters, Putters;
}
