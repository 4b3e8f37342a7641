using Pdes.Models.Queueing.Operations;

namespace Pdes.Models.Queueing;

/// <summary>Reads what steps with the time of day.</summary>
static class ScheduleKeys
{
    public static Shifts Shifts(ScenarioKeys table)
    {
        long?[] written = table.WholesOr("counts", "unlimited", 0, 1_000_000_000);
        int[] counts = Array.ConvertAll(written, count => (int)(count ?? Station.Unlimited));
        return new(Cycle.Read(table, "counts", counts.Length), counts, EndingOf(table));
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

        Rates? rates = Schedules.Rates.Read(keys.Table("arrivals"));
        gap = rates?.Gap;
        return rates;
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
}
