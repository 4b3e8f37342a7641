using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Reads what steps with the time of day.</summary>
static class ScheduleKeys
{
    const int MostSteps = 1_000_000;

    static readonly string OutOfRange = $"must be from {Cycle.Shortest} to {Cycle.Longest}";

    public static Shifts Shifts(ScenarioKeys table)
    {
        long?[] written = table.WholesOr("counts", "unlimited", 0, 1_000_000_000);
        int[] counts = Array.ConvertAll(written, count => (int)(count ?? Station.Unlimited));
        return new(ReadCycle(table, counts.Length), counts, EndingOf(table));
    }

    /// <summary>Reads the key <c>arrivals</c>. Null unless it has rates, of which one is above 0.</summary>
    /// <param name="gap">At the highest rate; null if nothing arrives.</param>
    public static Rates? Rates(ScenarioKeys keys, out Duration? gap)
    {
        if (!keys.HasTable("arrivals", holding: "rates"))
        {
            gap = keys.Has("arrivals") ? keys.Recurring("arrivals") : null;
            return null;
        }

        ScenarioKeys table = keys.Table("arrivals");
        double[] rates = table.Numbers("rates", 0, 1e30);
        Cycle cycle = ReadCycle(table, rates.Length);
        double per = table.Has("per") ? table.PositiveTime("per") : 1;
        double highest = rates.Max();
        bool hasArrivals = double.IsFinite(per / highest);
        gap = hasArrivals ? table.Define("rates", Distribution.Exponential(per / highest)) : null;
        return hasArrivals
            ? new(cycle, Array.ConvertAll(rates, rate => rate / highest)) { HasPer = table.Has("per") }
            : null;
    }

    static ShiftEnding EndingOf(ScenarioKeys table)
    {
        bool hasOvertime = table.Flag("overtime", fallback: true);
        bool handsOver = table.Has("handover") && table.Flag("handover", fallback: false);
        if (handsOver && !hasOvertime)
            table.Reject("handover", "lets the last shift finish its jobs, so it cannot go with overtime = false");
        if (handsOver) return ShiftEnding.Handover;
        return hasOvertime ? ShiftEnding.Overtime : ShiftEnding.Interruption;
    }

    static Cycle ReadCycle(ScenarioKeys table, int steps)
    {
        if (steps > MostSteps) table.Reject("every", $"at most {MostSteps} steps are allowed, but there are {steps}");
        if (!table.Has("until")) return Even(table, steps);
        if (table.Has("every")) table.Reject("every", "give either 'every' or 'until', not both");
        double[] ends = table.Times("until");
        bool areStepsKnown = !table.IsRefused("rates") && !table.IsRefused("counts");
        if (areStepsKnown && ends.Length != steps)
            table.Reject("until", $"must have an end for each of the {steps} steps");
        double before = 0;
        foreach (double end in ends)
        {
            if (end <= before) table.Reject("until", "must be above 0, and rise");
            else if (!IsInRange(end)) table.Reject("until", OutOfRange);
            else table.Define("until", Distribution.Constant((double)((decimal)end - (decimal)before)));
            before = Math.Min(end, Cycle.Longest);
        }

        IEnumerable<double> rising = ends.Where(IsInRange).Distinct().Order();
        return rising.Count() == steps ? new([.. rising.Select(end => (decimal)end)]) : Cycle.Even(1, steps);
    }

    static bool IsInRange(double time) => time is >= Cycle.Shortest and <= Cycle.Longest;

    /// <summary>A step counts as a duration, so that the tick has its digits.</summary>
    static Cycle Even(ScenarioKeys table, int steps)
    {
        double every = table.PositiveTime("every");
        if (!IsInRange(every)) table.Reject("every", OutOfRange);
        table.Define("every", Distribution.Constant(every));
        return Cycle.Even((decimal)Math.Clamp(every, Cycle.Shortest, Cycle.Longest), steps);
    }
}
