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

    public bool SawNothing => Outcome == Outcome.Doubtful && Estimate.Value == 0;

    public bool SawLittle => SawNothing || (Outcome == Outcome.Doubtful && Estimate.IsSparse);
}

/// <summary>Makes the run for a value.</summary>
/// <param name="mayEndEarly">Whether it may end as soon as the goal is clearly met or missed.</param>
delegate Attempt AttemptMaker(long value, bool mayEndEarly);
