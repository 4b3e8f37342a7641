using Pdes.Routines.CompilerServices;

namespace Pdes.Routines;

/// <summary>
/// Something that takes time: a call of an <c>async Routine</c> method, or a wait such as <c>Hold</c>. Nothing happens
/// until it is awaited or launched, which must be done once, and before its maker next waits.
/// </summary>
[AsyncMethodBuilder(typeof(RoutineBuilder))]
public readonly struct Routine
{
    internal Routine(Plan plan) => Plan = plan;

    internal Plan Plan { get; }

    [MethodImpl(AggressiveInlining)]
    public RoutineAwaiter GetAwaiter() => new(Waits.Await(Plan));

    /// <summary>Cancels it if it has not ended after this time. The result says whether it ended in time.</summary>
    public Routine<bool> Within(double time) => new(Guards.Within(Plan, time, Guards.NoValue));

    /// <summary>The same for one draw of a duration.</summary>
    public Routine<bool> Within(Duration patience) => new(Guards.Within(Plan, patience, Guards.NoValue));

    /// <summary>Cancels it if the other ends first. The result says whether this one did.</summary>
    public Routine<bool> Unless(Routine other)
    {
        Plan race = Races.New(RaceKind.Unless, lanes: 2, sizeof(bool));
        Races.SetLane(race, 0, Plan);
        Races.SetLane(race, 1, other.Plan);
        return new(race);
    }
}

/// <summary>A <see cref="Routine"/> with a result, which must be a plain value.</summary>
[AsyncMethodBuilder(typeof(RoutineBuilder<>))]
public readonly struct Routine<T>
{
    internal Routine(Plan plan) => Plan = plan;

    internal Plan Plan { get; }

    [MethodImpl(AggressiveInlining)]
    public RoutineAwaiter<T> GetAwaiter() => new(Waits.Await(Plan));
}
