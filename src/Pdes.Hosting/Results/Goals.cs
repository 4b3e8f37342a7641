namespace Pdes.Hosting.Results;

/// <summary>A span of a cycle.</summary>
readonly record struct CycleSpan(double From, double To);

/// <summary>What a run says of a goal, in one period or, if that is null, as a whole.</summary>
sealed record GoalReading(Goal Goal, CycleSpan? Period, Metric Metric)
{
    public Verdict Verdict => Goal.Weigh(Metric.Estimate);

    public double CautiousExcess => Goal.CautiousEnd(Metric.Estimate) is { } end ? Goal.Excess(end) : double.MaxValue;

    public static GoalReading Worst(IEnumerable<GoalReading> readings) =>
        readings.MaxBy(reading => (reading.Verdict, reading.CautiousExcess))!;
}

/// <summary>All that the user asks of a design.</summary>
sealed record Goals(Goal[] All, bool InEveryPeriod)
{
    /// <exception cref="BadInputException">The model cannot be held to one of them.</exception>
    public Goals CheckedFor(Model model)
    {
        if (All is []) return this;
        var empty = Report.Empty(model);
        string[] ofPeriods = InEveryPeriod ? [.. empty.Periods.Select(NameOf).Distinct()] : [];
        string[] known = [.. empty.Metrics.Select(metric => metric.Name).Union(ofPeriods)];
        foreach (Goal goal in All)
        {
            if (!known.Contains(goal.Metric))
            {
                string suggestion = Spelling.Suggest(goal.Metric, known);
                throw new BadInputException($"{goal.Option}: there is no metric '{goal.Metric}'. {suggestion}");
            }

            if (NameRules.IsPercentage(goal.Metric) && goal.Bound.Value is > 1 and var bound)
                throw new BadInputException($"{goal.Option}: {goal.Metric} is at most 1. Did you mean {bound}%?");
        }

        if (!InEveryPeriod || Array.Exists(All, goal => ofPeriods.Contains(goal.Metric))) return this;
        throw new BadInputException(ofPeriods is []
            ? "--every-period: this scenario has no periods. They come from rates or shifts that follow the clock."
            : $"--every-period: no goal is on a measure that has periods, such as {ofPeriods[^1]}.");
    }

    /// <summary>At least one. A period in which the measure has no value, as when nobody comes, asks nothing.</summary>
    public GoalReading[] Read(Goal goal, Result result)
    {
        GoalReading[] ofPeriods =
        [
            .. from period in InEveryPeriod ? result.Periods : []
               where NameOf(period) == goal.Metric && period.Measure.Estimate.Value is not null
               select new GoalReading(goal, new(period.From, period.To), period.Measure),
        ];
        if (ofPeriods is not []) return ofPeriods;
        return [new(goal, Period: null, result.Find(goal.Metric) ?? new(goal.Metric, default, IsCount: false))];
    }

    public GoalReading[] Read(Result result) => [.. All.SelectMany(goal => Read(goal, result))];

    /// <summary>The result, with what it says of each goal.</summary>
    public Result Judge(Result result) => result with { Goals = GoalResult.Of(Read(result)) };

    public static string NameOf(PeriodValue period) => $"{period.Place}.{period.Measure.Name}";
}
