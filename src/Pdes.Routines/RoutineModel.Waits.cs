namespace Pdes.Routines;

// What a routine can start and wait for.
public abstract partial class RoutineModel
{
    /// <summary>Waits for a time. An infinite one ends only by an interrupt.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Routine Hold(double time)
    {
        ref Scene scene = ref Scene.Current;
        return new(scene.PlanHold(scene.Stage.TicksOf(time)));
    }

    /// <summary>Waits for one draw of a duration.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Routine Hold(Duration duration)
    {
        ref Scene scene = ref Scene.Current;
        return new(scene.PlanHold(Luck.StreamOf(ref scene).Sample(duration)));
    }

    /// <summary>Waits for the next arrival.</summary>
    public static Routine Hold(Arrivals arrivals)
    {
        ref Scene scene = ref Scene.Current;
        return new(scene.PlanHold(arrivals.TicksToNext(ref scene)));
    }

    /// <summary>Waits until a time, or for no time if that has passed.</summary>
    public static Routine HoldUntil(double time) => Hold(Math.Max(0, time - Now));

    /// <summary>Starts a routine as an entity of its own. It begins to run once the caller waits or ends.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Entity Launch(Routine routine) => new(Strands.Launch(ref Scene.Current, routine.Plan));

    /// <summary>The same for a routine with a result.</summary>
    public static Entity<T> Launch<T>(Routine<T> routine)
    {
        ref Scene scene = ref Scene.Current;
        Handle result = Replies.New(ref scene, Values.BytesOf<T>());
        return new(Strands.Launch(ref scene, routine.Plan, result.Node), result);
    }

    /// <summary>
    /// Waits for units of a pool. The least priority is served first, and of equal ones the earliest.
    /// </summary>
    /// <param name="byName">Leave it out. It keeps a count from being taken for a priority.</param>
    /// <param name="preempts">False to wait even where a preemptive pool would push a holder out.</param>
    [MethodImpl(AggressiveInlining)]
    public static Routine<Grant> Take(
        Pool pool, NameTheArguments byName = default, int count = 1, double priority = 0, bool preempts = true) =>
        new(Demand.One(pool, count, priority, preempts));

    /// <summary>Waits for a unit of each pool, and takes them together. Name a pool twice for two units.</summary>
    public static Routine<Grant> Take(params ReadOnlySpan<Pool> pools) => Take(pools, priority: 0);

    /// <summary>The same with a priority. A request for several pools preempts no one.</summary>
    public static Routine<Grant> Take(ReadOnlySpan<Pool> pools, double priority) =>
        new(Demand.Several(pools, priority, isAny: false));

    /// <summary>
    /// Waits for a unit of any one of the pools. If several are free, it takes the first that is named.
    /// </summary>
    public static Routine<Grant> TakeAny(params ReadOnlySpan<Pool> pools) => TakeAny(pools, priority: 0);

    /// <summary>The same with a priority.</summary>
    public static Routine<Grant> TakeAny(ReadOnlySpan<Pool> pools, double priority) =>
        new(Demand.Several(pools, priority, isAny: true));

    /// <summary>Runs all at once until one ends, and cancels the others. The result is its index, from 0.</summary>
    public static Routine<int> FirstOf(params ReadOnlySpan<Routine> routines) =>
        new(RaceOf(RaceKind.First, routines, sizeof(int)));

    /// <summary>The same for routines with a result.</summary>
    public static Routine<(int Index, T Value)> FirstOf<T>(params ReadOnlySpan<Routine<T>> routines)
    {
        (int Index, T Value) result = default;
        Nest index = Values.NestOf(in result, in result.Index), value = Values.NestOf(in result, in result.Value);
        Plan race = Races.New(RaceKind.First, routines.Length, Values.BytesOf<(int, T)>(), index.Offset);
        for (int lane = 0; lane < routines.Length; lane++)
            Races.SetLane(race, lane, routines[lane].Plan, value, Grant.OffsetIn<T>());
        return new(race);
    }

    /// <summary>Runs all at once, until all have ended.</summary>
    public static Routine AllOf(params ReadOnlySpan<Routine> routines) =>
        new(RaceOf(RaceKind.All, routines, resultBytes: 0));

    /// <summary>The same for two with results.</summary>
    public static Routine<(T1, T2)> AllOf<T1, T2>(Routine<T1> first, Routine<T2> second)
    {
        (T1 First, T2 Second) result = default;
        Plan race = Races.New(RaceKind.All, lanes: 2, Values.BytesOf<(T1, T2)>());
        Races.SetLane(race, 0, first.Plan, Values.NestOf(in result, in result.First), Grant.OffsetIn<T1>());
        Races.SetLane(race, 1, second.Plan, Values.NestOf(in result, in result.Second), Grant.OffsetIn<T2>());
        return new(race);
    }

    /// <summary>
    /// Runs it, and gives false in place of an <see cref="InterruptException"/> if it is interrupted.
    /// </summary>
    public static Routine<bool> Try(Routine routine) =>
        new(Guards.Around(routine.Plan, Guards.AgainstInterrupts, Guards.NoValue));

    /// <summary>The same for a routine with a result, which is then null.</summary>
    public static Routine<T?> Try<T>(Routine<T> routine) where T : struct =>
        new(Guards.Around(routine.Plan, Guards.AgainstInterrupts, Values.InNullable<T>()));

    /// <summary>A reply to hand to another routine, and then to wait for.</summary>
    public static Reply<T> NewReply<T>() where T : unmanaged =>
        new(Replies.New(ref Scene.Current, Values.BytesOf<T>()));

    static Plan RaceOf(RaceKind kind, ReadOnlySpan<Routine> routines, int resultBytes)
    {
        Plan race = Races.New(kind, routines.Length, resultBytes);
        for (int lane = 0; lane < routines.Length; lane++) Races.SetLane(race, lane, routines[lane].Plan);
        return race;
    }
}
