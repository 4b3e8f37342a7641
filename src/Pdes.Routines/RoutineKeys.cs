using Pdes.Schedules;

namespace Pdes.Routines;

/// <summary>
/// Reads parts from a scenario. A <c>[[site]]</c> table may have any of these keys, for that site alone.
/// </summary>
public static class RoutineKeys
{
    const string Unlimited = "unlimited";
    const int MostUnits = 1_000_000_000;

    /// <summary>A number, "unlimited", or shifts as in <c>{ counts = [2, 5], every = "12h" }</c>.</summary>
    /// <param name="preemptive">Whether a request may take a unit from a holder with a greater priority number.</param>
    /// <param name="name">By default, the key.</param>
    public static Pool Pool(this ScenarioKeys keys, string key, bool preemptive = false, string? name = null) =>
        new(name ?? key, keys.PerSite(key, ReadStaffing), preemptive);

    /// <summary>A capacity, for one that starts full, or <c>{ capacity = 200, initial = 50 }</c>.</summary>
    public static Container Container(this ScenarioKeys keys, string key, string? name = null) =>
        new(name ?? key, keys.PerSite(key, ReadContainer));

    /// <summary>The most items that it holds, or "unlimited".</summary>
    public static Store<T> Store<T>(this ScenarioKeys keys, string key, string? name = null) where T : unmanaged =>
        new(name ?? key, keys.PerSite(key, (table, own) => CountOf(table, own, least: 1)));

    /// <summary>
    /// A duration for the gaps, or rates as in <c>{ rates = [10, 40], every = "12h", per = "1h" }</c>.
    /// </summary>
    public static Arrivals Arrivals(this ScenarioKeys keys, string key) => new(keys, key);

    /// <summary>Any value, as in <c>keys.PerSite("stay", (site, key) => site.Duration(key))</c>.</summary>
    public static PerSite<T> PerSite<T>(this ScenarioKeys keys, string key, Func<ScenarioKeys, string, T> read) =>
        new(Sites.Of(keys).ValuesOf(key, read));

    static int CountOf(ScenarioKeys keys, string key, int least) =>
        keys.Is(key, Unlimited) ? int.MaxValue : (int)keys.Whole(key, least, MostUnits);

    static Staffing ReadStaffing(ScenarioKeys keys, string key)
    {
        if (!keys.HasTable(key)) return new([CountOf(keys, key, least: 0)], Cycle: null);
        ScenarioKeys shifts = keys.Table(key);
        long?[] counts = shifts.WholesOr("counts", Unlimited, 0, MostUnits);
        var cycle = Cycle.Read(shifts, "counts", counts.Length);
        return new(Array.ConvertAll(counts, count => (int)(count ?? int.MaxValue)), cycle);
    }

    static (double Capacity, double Initial) ReadContainer(ScenarioKeys keys, string key)
    {
        if (!keys.HasTable(key))
        {
            double full = keys.Number(key, 0, LevelAccounts.Greatest);
            return (full, full);
        }

        ScenarioKeys table = keys.Table(key);
        bool isUnlimited = table.Is("capacity", Unlimited);
        double capacity = isUnlimited ? LevelAccounts.Greatest : table.Number("capacity", 0, LevelAccounts.Greatest);
        double initial = table.Number("initial", 0, table.IsRefused("capacity") ? LevelAccounts.Greatest : capacity);
        return (isUnlimited ? double.PositiveInfinity : capacity, initial);
    }
}
