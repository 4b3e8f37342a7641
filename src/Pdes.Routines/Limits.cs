namespace Pdes.Routines;

/// <summary>Ways to give up on a routine that has a result. The result is then null.</summary>
public static class Limits
{
    /// <summary>Cancels it if it has not ended after this time. One that ends at the very time is in time.</summary>
    public static Routine<T?> Within<T>(this Routine<T> routine, double time) where T : struct =>
        new(Guards.Within(routine.Plan, time, Values.InNullable<T>()));

    /// <summary>The same for one draw of a duration.</summary>
    public static Routine<T?> Within<T>(this Routine<T> routine, Duration patience) where T : struct =>
        new(Guards.Within(routine.Plan, patience, Values.InNullable<T>()));

    /// <summary>Cancels it if the other ends first.</summary>
    public static Routine<T?> Unless<T>(this Routine<T> routine, Routine other) where T : struct
    {
        Plan race = Races.New(RaceKind.Unless, lanes: 2, Values.BytesOf<T?>());
        Races.SetLane(race, 0, routine.Plan, Values.InNullable<T>(), Grant.OffsetIn<T>());
        Races.SetLane(race, 1, other.Plan);
        return new(race);
    }
}
