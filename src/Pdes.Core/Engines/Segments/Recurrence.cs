using static Pdes.Wording.Numerals;

namespace Pdes.Engines.Segments;

/// <summary>How the matching states recurred in a run.</summary>
/// <param name="Visits">By matching state.</param>
/// <param name="Arrivals">Arrivals at any place, in all segments.</param>
/// <param name="Overshoot">The mean of what a segment simulated past its quota, in the quota's unit.</param>
sealed record Recurrence(
    Matching Matching, long[] Visits, long Arrivals, long Ticks, double Overshoot, bool CountsArrivals) : Findings
{
    public override bool BearsOnAnswer => true;

    public double AllVisits => Math.Max(1, Visits.Sum());

    public override IEnumerable<string> Describe(Figures figures, TimeScale time)
    {
        string others = Matching.States.Length > 1 ? $" and {Matching.States.Length - 1} more" : "";
        string match = Matching.IsExact ? "an exact" : "an approximate";
        yield return $"matching state: {Matching.Describe(Matching.States[0])}{others}, {match} match";
        yield return $"it recurs every {Number(Arrivals / AllVisits)} arrivals; "
            + $"a segment overshoots by {Number(OvershootIn(time))} {(CountsArrivals ? "arrivals" : "in time")}";
    }

    public double OvershootIn(TimeScale time) => CountsArrivals ? Overshoot : time.ToTime(Overshoot);
}
