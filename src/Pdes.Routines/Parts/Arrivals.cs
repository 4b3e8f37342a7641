using Pdes.Schedules;

namespace Pdes.Routines;

/// <summary>
/// The gaps between arrivals, which may follow rates by the time of day. <c>Hold</c> waits for the next.
/// </summary>
public sealed class Arrivals : Part
{
    readonly PerSite<Law> laws;

    internal Arrivals(ScenarioKeys keys, string key) : base(key) => laws = new(Sites.Of(keys).ValuesOf(key, Read));

    internal override string? Clock => laws.Distinct.Any(law => law.Rates is not null) ? $"the rates of {Name}" : null;

    internal override void Prepare(TimeScale time)
    {
        foreach (Law law in laws.Distinct) law.Rates?.Bind(time);
    }

    internal override void Start(ref Scene scene) =>
        scene.Memory.Edit<Step>(At) = laws[scene.SiteIndex].Rates?.Cycle.First ?? Step.Endless;

    internal long TicksToNext(ref Scene scene)
    {
        (Duration? gap, Rates? rates) = laws[scene.SiteIndex];
        if (gap is null) return Strand.Endless;
        long ticks = Luck.StreamOf(ref scene).Sample(gap);
        if (rates is null) return ticks;

        ref Step present = ref scene.Memory.Edit<Step>(At);
        if (present.End <= scene.Now) present = rates.Cycle.Holding(scene.Now, present);
        Step ofArrival = present;
        return rates.Next(scene.Now, ticks, ref ofArrival) - scene.Now;
    }

    private protected override void Declare(Setup setup) => At = setup.Reserve<Step>();

    static Law Read(ScenarioKeys keys, string key)
    {
        if (keys.HasTable(key, holding: "rates"))
        {
            var rates = Rates.Read(keys.Table(key));
            return new(rates?.Gap, rates);
        }

        Duration gap = keys.Duration(key);
        if (gap.Distribution.Mean == 0) keys.Reject(key, "must be above 0, or time would stand still");
        return new(gap, Rates: null);
    }

    /// <param name="Gap">Null if nothing ever arrives.</param>
    sealed record Law(Duration? Gap, Rates? Rates);
}
