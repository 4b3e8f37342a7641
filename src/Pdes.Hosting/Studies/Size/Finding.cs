namespace Pdes.Hosting.Studies.Size;

/// <summary>What a search has found, and how far to trust it.</summary>
/// <param name="Attempts">By value.</param>
/// <param name="Least">The least that keeps the bound; null if none does, or the search was stopped.</param>
sealed record Finding(string Key, Goal Goal, IList<Attempt> Attempts, Attempt? Least)
{
    public bool WasStopped { get; init; }

    public bool IsReplay { get; init; }

    public bool CanGoOn { get; init; }

    /// <summary>Only multiples of this were tried.</summary>
    public long Step { get; init; } = 1;

    /// <summary>
    /// A run that saw nothing shows only that it was too short, unless it was a replay, or the value below saw plenty.
    /// </summary>
    public Attempt? Answer =>
        Least is { SawNothing: true } && !IsReplay && Below is not { Estimate.IsTrusted: true } ? null : Least;

    Attempt? Below => Attempts.LastOrDefault(attempt => attempt.Value < Least?.Value);

    public SizeResult ToResult() => new(
        WasStopped ? Status.Stopped : Status.Completed, Key, Answer?.Value, Answer?.Outcome == Outcome.Met, Goal.Metric,
        [.. Notes()], [.. Attempts.Select(one => new SizePoint(one.Value, one.Outcome, one.Refusal, one.Result))])
    {
        AtMost = Goal.Bound.IsUpper ? Goal.Bound.Value : null,
        AtLeast = Goal.Bound.IsUpper ? null : Goal.Bound.Value,
    };

    IEnumerable<string> Notes()
    {
        if (WasStopped) return [NoteOnStop()];
        return (Least is null ? NotesOnFailure() : NotesOn(Least)).Concat(NotesOnRunsGivenUp());
    }

    IEnumerable<string> NotesOnRunsGivenUp() => Attempts
        .Where(attempt => attempt is { Outcome: Outcome.Missed, Refusal: not null })
        .TakeLast(1)
        .Select(attempt => $"The run at {attempt.Value} failed, and a longer one at a larger value may too. "
            + attempt.Refusal);

    string NoteOnStop()
    {
        Attempt? met = Attempts.FirstOrDefault(attempt => attempt.Outcome == Outcome.Met);
        string soFar = met is null ? "" : $" The least value that had met the goal is {met.Value}.";
        string advice = CanGoOn ? " Run the same command again to go on." : "";
        return $"The search was stopped before it had an answer.{soFar}{advice}";
    }

    IEnumerable<string> NotesOnFailure()
    {
        yield return $"None of the values from {Attempts[0].Value} to {Attempts[^1].Value} meets the goal.";
        Attempt[] missed = [.. Attempts.Where(attempt => attempt.Estimate.IsTrusted && IsClearMiss(attempt))];
        if (missed.Length == 0) yield break;
        Attempt last = missed[^1];
        Attempt first = missed.Reverse().TakeWhile(attempt => IsAlike(attempt.Estimate, last.Estimate)).Last();
        if (last.Value <= 2 * first.Value) yield break;
        yield return $"{Goal.Metric} stays near {Numerals.Number(last.Estimate.Value)} from {first.Value} on, so "
            + $"something other than {Key} holds it there.";
    }

    bool IsAlike(Estimate one, Estimate other) => !Goal.IsWorse(one, other) && !Goal.IsWorse(other, one);

    IEnumerable<string> NotesOn(Attempt least)
    {
        if (Answer is null)
        {
            yield return $"At {least.Value} the run saw nothing of {Goal.Metric}, but that does not show that the goal "
                + "is met. The answer may be much larger.";
        }
        else if (least.Outcome == Outcome.Doubtful)
        {
            yield return $"Do not trust this answer: the estimate at {least.Value} is not to be trusted.";
        }

        if (Step > 1) yield return $"Only multiples of {Step} were tried.";
        Attempt[] smaller = [.. Attempts.Where(attempt => attempt.Value < least.Value).Reverse()];
        if (smaller.TakeWhile(MayDo).LastOrDefault() is { } hopeful)
            yield return $"A value as small as {hopeful.Value} may do, but its run could not show that.";
        if (IsReplay && smaller.TakeWhile(HasValueThatMeetsGoal).LastOrDefault() is { } enough)
            yield return $"On this very trace {enough.Value} is enough. The answer allows for others like it.";

        Attempt? failing = Attempts.FirstOrDefault(attempt => attempt.Value > least.Value && IsClearMiss(attempt));
        if (failing is not null)
            yield return $"The larger value {failing.Value} misses the goal. size finds the least value, not the most.";
    }

    /// <summary>
    /// Where the model has said why not to trust a run, as it does of overload, there is no such hope.
    /// </summary>
    bool MayDo(Attempt attempt) => attempt.Outcome == Outcome.Doubtful
        ? attempt.Estimate.Doubt != Doubt.Explained
        : attempt.Estimate.IsTrusted && !IsClearMiss(attempt);

    bool HasValueThatMeetsGoal(Attempt attempt) => attempt.Result is not null && Goal.Allows(attempt.Estimate.Value);

    bool IsClearMiss(Attempt attempt) =>
        attempt.Outcome == Outcome.Missed && !Goal.Allows(Goal.HopefulEnd(attempt.Estimate));
}
