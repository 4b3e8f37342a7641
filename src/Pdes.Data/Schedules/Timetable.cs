namespace Pdes.Data.Schedules;

/// <summary>One value of a table, and when its period begins.</summary>
/// <param name="Start">In seconds from the first midnight.</param>
readonly record struct Period(long Start, int Row, int Column);

/// <summary>The steps of a cycle, each with its value's place in the table, or null where the table has none.</summary>
/// <param name="SecondsOfStep">Null if the table does not tell.</param>
sealed record Timetable(Period?[] Steps, long? SecondsOfStep)
{
    public const string Remedy = "To take the rows as they come, set times = false";

    const int Day = ClockText.Day, MostSteps = 1_000_000;

    /// <summary>Row after row, and one column after the other.</summary>
    public static Timetable AsListed(int rows, int columns) => new(
        [.. Enumerable.Range(0, rows * columns).Select(at => (Period?)new Period(0, at % rows, at / rows))], null);

    /// <param name="areEnds">Whether each time is in truth that at which its period ends.</param>
    /// <param name="refuse">Takes the row and the problem.</param>
    public static Timetable Of(Period[] periods, int days, bool areEnds, Func<int, string, Exception> refuse)
    {
        long step = periods.Aggregate(0L, (common, one) => CommonStep(common, Math.Abs(one.Start - periods[0].Start)));

        // Monday, Wednesday and Friday are days of a week, and not steps of two days.
        if (days == 7 && step > Day) step = CommonStep(step, Day);
        long length = (long)days * Day;
        if (step == 0) throw Twice(periods[1]);
        if (periods[0].Start % step != 0 || (step < Day && Day % step != 0))
            throw refuse(
                0, $"the periods do not fit evenly into a day from midnight. Give their ends with 'until'. {Remedy}");
        if (length / step > MostSteps) throw refuse(0, $"the periods span more than {MostSteps:N0} steps. {Remedy}");

        var steps = new Period?[(length + step - 1) / step];
        foreach (Period period in periods)
        {
            long slot = (period.Start / step + (areEnds ? steps.Length - 1 : 0)) % steps.Length;
            if (steps[slot] is not null) throw Twice(period);
            steps[slot] = period;
        }

        // A few minutes from 0:00 on are rather a pattern that repeats than a night's work.
        bool isPattern = periods.Length * step <= ClockText.Hour && !steps.Take(periods.Length).Contains(null);
        return new(isPattern ? steps[..periods.Length] : steps, step);

        Exception Twice(Period period) =>
            refuse(period.Row, "an earlier row is for the same period. "
                + $"Pick the rows that are meant with 'where'. {Remedy}");
    }

    static long CommonStep(long one, long other) => other == 0 ? one : CommonStep(other, one % other);
}
