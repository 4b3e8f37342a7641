using Pdes.Hosting.Documents;
using Pdes.Hosting.Reports;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>Finds the mean rate of a log in each period of a cycle, and whether its arrivals are Poisson's.</summary>
sealed class RatesFit
{
    const int Hour = 3600, Day = LogCounts.Day, Week = 7 * Day;
    const int MostSteps = 100_000, PartsOfPeriod = 6;
    const string FirstMonday = "1970-01-05 00:00:00";

    readonly DataSource source;
    readonly double every, cycle;
    readonly double[] times;
    readonly LoggedPeriod[] periods;
    readonly int emptyDays, strayRows;
    readonly bool hasDates;
    readonly ILookup<long, LoggedPeriod> bySlot;

    // The mean arrivals in each period of the cycle.
    readonly double[] means;

    /// <exception cref="BadInputException">The periods do not fit the cycle.</exception>
    public RatesFit(DataSource source, double? every, double? cycle)
    {
        (this.source, this.every) = (source, every ?? Hour);
        (Recording log, hasDates) = Read();
        double[] all = log.ReadAllTimes();
        RefuseWhatIsNoLog(all);
        times = LogCounts.WithoutStrayDays(all);
        strayRows = all.Length - times.Length;
        (periods, emptyDays) = LogCounts.Of(times, this.every);
        this.cycle = cycle ?? (hasDates && WeekdaysDiffer() ? Week : Day);
        double steps = Math.Round(this.cycle / this.every);
        if (steps is < 1 or > MostSteps || Math.Abs(steps * this.every / this.cycle - 1) > 1e-9)
        {
            throw new BadInputException("--every must divide the cycle, which is a day or a week unless you give "
                + $"--cycle, into at most {MostSteps:N0} periods.");
        }

        bySlot = periods.ToLookup(period => period.Number % (long)steps);
        means = [.. Enumerable.Range(0, (int)steps).Select(slot => MeanOf(bySlot[slot]))];
    }

    double Per => source.Summary.IsInSeconds || every == Hour ? Hour : every;

    IEnumerable<double> Rates => means.Select(mean => mean * Per / every);

    public FitResult Result()
    {
        TableNode best = TomlText.Table(
            ("rates", TomlText.List(Rates.Select(rate => TomlText.Number(rate, digits: 4)))),
            ("every", new NumberNode(every)),
            ("per", new NumberNode(Per)));
        string[] doubts = [.. Doubts()];
        string verdict = doubts is []
            ? "With these rates, nothing shows that the arrivals are burstier than Poisson's."
            : "The arrivals are burstier than Poisson's, "
                + "so a model with these rates will show too little waiting and loss.";

        // Its times count from 1970, which would only puzzle.
        double midnight = hasDates ? Math.Floor(times[0] / Day) * Day : 0;
        DataSummary read = source.Summary with { Min = times[0] - midnight, Max = times[^1] - midnight };
        return new(
            FitKind.Rates, best, $"arrivals = {TomlText.Of(best)}", GoodEnough: doubts is [], verdict,
            [.. read.Notes, .. Notes(), .. doubts], [InputResult.Of(read)], [Chart()]);
    }

    static double MeanOf(IEnumerable<LoggedPeriod> some) =>
        some.Any() ? some.Sum(period => (double)period.Count) / some.Sum(period => period.Share) : 0;

    void RefuseWhatIsNoLog(double[] all)
    {
        const double LatestDate = 1e10, ShortestStep = 60, MostEven = 0.75;
        const int FewestGaps = 10;
        if (hasDates && all[0] > LatestDate)
            throw new BadInputException("The times are too large for seconds since 1970. Give --unit, such as ms.");
        double[] gaps = [.. all.Zip(all.Skip(1), (one, next) => next - one)];
        double least = gaps.Length < FewestGaps ? 0 : gaps.Min();
        if (least < ShortestStep || gaps.Count(gap => gap == least) <= MostEven * gaps.Length) return;
        throw new BadInputException("The rows are evenly spaced, so they are no log of arrivals. "
            + "If they have counts for each period, name the file in a scenario's 'rates'.");
    }

    /// <summary>So that time 0 is a midnight, and a Monday's if the log has dates.</summary>
    (Recording Log, bool HasDates) Read()
    {
        const double LeastDate = 1e8;
        (string, Node) local = ("local", new FlagNode(true));
        if (source.Has("start")) return (source.Trace(RecordingColumns.None, local), false);
        try
        {
            Recording dated = source.Trace(RecordingColumns.None, local, ("start", new TextNode(FirstMonday)));
            bool isWhole = dated.Summary.Skipped.All(skipped => skipped.Reason != SkipReason.BeforeStart);
            if (isWhole && dated.Summary.Min > LeastDate) return (dated, true);
        }
        catch (ScenarioException)
        {
            // It has no dates, or a fault that the next reading meets too.
        }

        return (source.Trace(RecordingColumns.None, local, ("start", new TextNode("00:00"))), false);
    }

    bool WeekdaysDiffer()
    {
        const double MarkedShare = 0.1, Errors = 4;
        if (times[^1] - times[0] < Week - Day || Day % every != 0) return false;
        long perDay = (long)(Day / every);
        Dictionary<long, double> usual =
            periods.GroupBy(period => period.Number % perDay).ToDictionary(slot => slot.Key, MeanOf);
        (double Seen, double Expected)[] weekdays =
        [
            .. periods.GroupBy(period => period.Number / perDay % 7).Select(day => (
                day.Sum(period => (double)period.Count),
                day.Sum(period => period.Share * usual[period.Number % perDay]))),
        ];
        return weekdays.Length < 7 || Array.Exists(weekdays, day =>
            Math.Abs(day.Seen - day.Expected) > Math.Max(MarkedShare * day.Expected, Errors * Math.Sqrt(day.Expected)));
    }

    IEnumerable<string> Notes()
    {
        string origin = source.Has("start") ? "the start" : hasDates && cycle % Week == 0 ? "midnight before a Monday"
            : source.Summary.IsInSeconds || hasDates ? "midnight" : "time 0";
        yield return $"The first rate is that from {origin} on.";
        string unit = hasDates ? "seconds since 1970, in UTC" : "seconds";
        if (!source.Summary.IsInSeconds)
            yield return $"The times are plain numbers, and were taken for {unit}. See --unit.";
        if (strayRows > 0)
            yield return $"Days with next to no rows do not count in the means. Their rows number {strayRows:N0}.";
        if (emptyDays > 0) yield return $"Days without a row do not count in the means. There are {emptyDays:N0}.";
        if (means.Length - bySlot.Count is > 0 and var unseen)
            yield return $"The log does not cover {unseen:N0} of the {means.Length:N0} periods, and their rates are 0.";
        double perSlot = (double)times.Length / means.Count(mean => mean > 0);
        if (perSlot < 100)
            yield return $"Each rate rests on about {Numerals.Roughly(perSlot)} arrivals, and so is rough.";
    }

    IEnumerable<string> Doubts()
    {
        IEnumerable<(double, double)> counts =
            periods.Select(period => ((double)period.Count, period.Share * means[period.Number % means.Length]));
        double freedom = bySlot.Where(slot => means[slot.Key] > 0).Sum(slot => slot.Count() - 1);
        if (LogCounts.Dispersion(counts, freedom) is { } between)
        {
            yield return $"From one cycle to the next, a period's count varies {Numerals.Roughly(between)} times as "
                + "much as Poisson's. Also try the rates of a busy day, or replay the log.";
        }

        if (DispersionWithin() is { } within)
        {
            yield return $"Within a period, the counts vary {Numerals.Roughly(within)} times as much as Poisson's. "
                + "Try a shorter --every, or keep the bursts with --as traffic.";
        }
    }

    /// <summary>Each part of a period is held against the one beside it, which a smooth trend hardly changes.</summary>
    double? DispersionWithin()
    {
        const double ArrivalsInPart = 10;
        double part = every / Math.Max(PartsOfPeriod, 2 * Math.Round(means.Max() / ArrivalsInPart / 2));
        Dictionary<long, int> counts = times.CountBy(time => (long)(time / part)).ToDictionary();
        (double, double)[] halves =
        [
            .. counts.Keys.Select(number => number / 2).Distinct().SelectMany(pair =>
            {
                (int early, int late) = (counts.GetValueOrDefault(2 * pair), counts.GetValueOrDefault(2 * pair + 1));
                return new (double, double)[] { (early, (early + late) / 2.0), (late, (early + late) / 2.0) };
            }),
        ];
        return IsCoarserThan(part) ? null : LogCounts.Dispersion(halves, halves.Length / 2);
    }

    /// <summary>Whether the times are rounded so much that parts of this length get unequal shares of them.</summary>
    bool IsCoarserThan(double part) =>
        times.Zip(times.Skip(1), (one, next) => next - one).Where(gap => gap > 0).DefaultIfEmpty(part).Min() > part / 5;

    Chart Chart()
    {
        Scale scale = Per == Hour ? new(Hour, "h") : Scale.Plain;
        Point[] points = [.. Rates.SelectMany((rate, slot) =>
            new Point[] { new(slot * every / scale.Size, rate), new((slot + 1) * every / scale.Size, rate) })];
        string measure = Per == Hour ? "arrivals an hour" : "arrivals in a period";
        return new("The rates", scale.Label("time within the cycle"), measure, [new("", points)]);
    }
}
