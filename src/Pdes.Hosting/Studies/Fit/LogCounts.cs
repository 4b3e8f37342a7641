namespace Pdes.Hosting.Studies.Fit;

/// <summary>One period of a log: its arrivals, and how much of it the log covers.</summary>
/// <param name="Number">From time 0.</param>
readonly record struct LoggedPeriod(long Number, int Count, double Share);

/// <summary>The arrivals of a log in each period that it covers.</summary>
static class LogCounts
{
    public const int Day = 86_400;

    const int MostPeriods = 10_000_000;

    // A silence of so many mean gaps shows that the log had not begun, or that a day is missing from it.
    const double GapsOfChance = 5, GapsOfMissingDay = 20;

    /// <summary>
    /// Leaves out each day that has next to nothing beside the others of its weekday, as with a test call or a holiday.
    /// </summary>
    public static double[] WithoutStrayDays(double[] times)
    {
        const int Week = 7, TimesFewer = 20;
        Dictionary<long, int> byDay = times.CountBy(time => (long)(time / Day)).ToDictionary();

        // The upper median, so that of two days the busier sets the measure.
        Dictionary<long, int> usual = byDay.GroupBy(day => day.Key % Week, day => day.Value)
            .ToDictionary(days => days.Key, days => days.Order().ElementAt(days.Count() / 2));
        bool IsStray(long day) => (byDay[day] + 1L) * TimesFewer < usual[day % Week];
        return Array.FindAll(times, time => !IsStray((long)(time / Day)));
    }

    /// <param name="times">In order.</param>
    /// <exception cref="BadInputException">There would be too many.</exception>
    public static (LoggedPeriod[] Periods, int EmptyDays) Of(double[] times, double every)
    {
        if ((times[^1] - times[0]) / every > MostPeriods)
            throw new BadInputException(
                $"The log spans over {MostPeriods:N0} periods. Give a longer --every, or its --unit.");
        long first = (long)(times[0] / every);
        int[] counts = new int[(long)(times[^1] / every) - first + 1];
        foreach (double time in times) counts[(long)(time / every) - first]++;

        double[] shares = [.. Enumerable.Repeat(1.0, counts.Length)];
        double before = times[0] / every - first, after = first + counts.Length - times[^1] / every;

        // A lone row tells nothing of its period's rate, so the period beside it must.
        static bool IsSilence(double share, int count, int beside) => count > 1
            ? (count - 1) * share > GapsOfChance * (1 - share)
            : beside * share > GapsOfChance;
        if (IsSilence(before, counts[0], counts.ElementAtOrDefault(1))) shares[0] -= before;
        if (IsSilence(after, counts[^1], counts.ElementAtOrDefault(^2))) shares[^1] -= after;

        HashSet<long> busyDays = [.. times.Select(time => (long)(time / Day))];
        bool showsMissingDays = Day % every == 0 && times.Length > GapsOfMissingDay * busyDays.Count;
        bool IsCovered(LoggedPeriod period) =>
            !showsMissingDays || busyDays.Contains((long)(period.Number * every / Day));
        IEnumerable<LoggedPeriod> all =
            counts.Select((count, at) => new LoggedPeriod(first + at, count, Math.Max(shares[at], 1e-3)));
        int days = (int)(busyDays.Max() - busyDays.Min() + 1);
        return ([.. all.Where(IsCovered)], showsMissingDays ? days - busyDays.Count : 0);
    }

    /// <summary>
    /// How many times as much the counts vary as Poisson's would, if that is clearly and markedly more; otherwise null.
    /// </summary>
    /// <param name="freedom">The counts, less the means that were taken from them.</param>
    public static double? Dispersion(IEnumerable<(double Count, double Expected)> counts, double freedom)
    {
        const double Marked = 1.25, Errors = 4.5;
        (double Count, double Expected)[] known = [.. counts.Where(one => one.Expected > 0)];
        if (freedom < 1) return null;
        double ratio = known.Sum(one => Math.Pow(one.Count - one.Expected, 2) / one.Expected) / freedom;
        double error = Math.Sqrt(2 * freedom + known.Sum(one => 1 / one.Expected)) / freedom;
        return ratio > Math.Max(Marked, 1 + Errors * error) ? ratio : null;
    }
}
