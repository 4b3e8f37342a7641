namespace Pdes.Hosting.Studies.Size;

enum Outcome
{
    /// <summary>The cautious end of an interval that can be trusted keeps the bound.</summary>
    Met,

    /// <summary>It keeps the bound, but is not to be trusted.</summary>
    Doubtful,

    Missed,

    /// <summary>The scenario does not take the value.</summary>
    Invalid,
}

/// <summary>One value of the key, and what came of it.</summary>
sealed record Attempt(long Value, Outcome Outcome, Estimate Estimate)
{
    /// <summary>Whether its run ended early on an estimate not to be trusted, which a whole run might mend.</summary>
    public bool IsHasty { get; init; }

    /// <summary>Null if there is a <see cref="Refusal"/>.</summary>
    public Result? Result { get; init; }

    /// <summary>Why the value is invalid, or why the model gave its run up.</summary>
    public string? Refusal { get; init; }

    public bool KeepsBound => Outcome is Outcome.Met or Outcome.Doubtful;

    public bool SawNothing => Outcome == Outcome.Doubtful && Estimate.Value == 0;

    public bool SawLittle => SawNothing || (Outcome == Outcome.Doubtful && Estimate.IsSparse);

    /// <summary>Sure values lie between those that have not settled and those that see too little.</summary>
    public bool HasSettled => Outcome == Outcome.Met || SawLittle;

    /// <summary>Whether it keeps the bound without having settled, as an overloaded station may.</summary>
    public bool IsUnsettled => KeepsBound && !HasSettled && !Estimate.OutlastsAnyRun;

    public static Attempt Of(long value, Goal goal, Goals all, Result result)
    {
        var worst = GoalReading.Worst(all.Read(goal, result));
        Metric metric = worst.Metric;
        return new(value, OutcomeOf(worst), metric.Estimate)
        {
            IsHasty = result.EndedEarly && metric.IsTrusted == false
                && metric.Estimate is { Low: not null, OutlastsAnyRun: false },
            Result = result,
        };
    }

    /// <summary>Of many periods some always have a rough interval, so those count only near the bound.</summary>
    static Outcome OutcomeOf(GoalReading reading)
    {
        (Goal goal, CycleSpan? period, Metric metric) = reading;
        if (!goal.Allows(goal.CautiousEnd(metric.Estimate))) return Outcome.Missed;
        if (metric.IsTrusted != false || (period is not null && reading.Verdict == Verdict.Met)) return Outcome.Met;
        return metric.Estimate is { Low: null, Value: not 0 } ? Outcome.Missed : Outcome.Doubtful;
    }
}

/// <summary>Makes the run for a value.</summary>
/// <param name="mayEndEarly">Whether it may end as soon as the goal is clearly met or missed.</param>
delegate Attempt AttemptMaker(long value, bool mayEndEarly);
