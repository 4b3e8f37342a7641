namespace Pdes.Hosting.Studies.Size;

/// <summary>What the search for one goal has found, and how far to trust it.</summary>
/// <param name="Attempts">By value, which counts the rungs of the ladder.</param>
/// <param name="Edge">The last that keeps the bound; null if none does, or the search was stopped.</param>
sealed record Finding(SizeQuestion Question, Goal Goal, Ladder Ladder, IList<Attempt> Attempts, Attempt? Edge)
{
    public bool WasStopped { get; init; }

    public bool IsReplay { get; init; }

    public bool CanGoOn { get; init; }

    public Attempt? Answer => IsUnbounded || HasSeenTooLittle ? null : Edge;

    /// <summary>
    /// Whether the metric only ever gets worse in the direction that should help, so that the user has most likely
    /// asked for the wrong end.
    /// </summary>
    public bool MovesWrongWay
    {
        get
        {
            Attempt[] runs = [.. Towards(Attempts.Where(attempt => attempt.Estimate.Value is not null))];
            (Estimate Scant, Estimate Ample)[] pairs =
                [.. runs.SelectMany((one, at) => runs.Skip(at + 1).Select(later => (one.Estimate, later.Estimate)))];
            return Array.Exists(pairs, pair => Goal.IsWorse(pair.Ample, pair.Scant) && pair.Ample.Low is not null)
                && !Array.Exists(pairs, pair => Goal.IsWorse(pair.Scant, pair.Ample))
                && !Array.Exists(Beyond, attempt => attempt.Outcome != Outcome.Invalid);
        }
    }

    /// <summary>The values on the far side of the edge, from the nearest.</summary>
    Attempt[] Beyond => Edge is null ? [] : [.. Towards(Attempts).TakeWhile(one => one.Value != Edge.Value).Reverse()];

    bool IsUnbounded => Question.SeeksGreatest && Edge is not null && Beyond is [];

    /// <summary>
    /// A run that saw nothing shows only that it was too short, unless it was a replay, or the next value saw plenty.
    /// </summary>
    bool HasSeenTooLittle =>
        Edge is { SawNothing: true } && !IsReplay && Beyond is not [{ Estimate.IsTrusted: true }, ..];

    public IEnumerable<string> Notes()
    {
        if (WasStopped) return [NoteOnStop()];
        IEnumerable<string> onAnswer = Edge is null ? NotesOnFailure() : NotesOn(Edge);
        return NotesOnDirection().Concat(onAnswer).Concat(NotesOnRunsGivenUp());
    }

    string Name(Attempt attempt) => Ladder.Text(attempt.Value);

    /// <summary>In the direction that should help.</summary>
    IEnumerable<Attempt> Towards(IEnumerable<Attempt> attempts) =>
        Question.SeeksGreatest ? attempts.Reverse() : attempts;

    string Word(string forLeast, string forGreatest) => Question.SeeksGreatest ? forGreatest : forLeast;

    IEnumerable<string> NotesOnDirection()
    {
        string remedy = Word("Add --largest for the greatest value", "Leave out --largest for the least value");
        if (MovesWrongWay)
        {
            string moves = Goal.Bound.IsUpper == Question.SeeksGreatest ? "falls" : "rises";
            yield return $"{Goal.Metric} {moves} as {Question.Key} rises, which is the wrong way for this search. "
                + $"{remedy} that meets the goal.";
        }
        else if (Edge is not null && Array.TrueForAll(Beyond, attempt => attempt.Outcome == Outcome.Invalid))
        {
            yield return $"Even the {Word("least", "greatest")} value tried meets the goal. {remedy} that does.";
        }
    }

    IEnumerable<string> NotesOnRunsGivenUp() => Towards(Attempts)
        .Where(attempt => attempt is { Outcome: Outcome.Missed, Refusal: not null })
        .TakeLast(1)
        .Select(attempt => $"The run at {Name(attempt)} failed, and a longer one at a {Word("larger", "smaller")} "
            + $"value may too. {attempt.Refusal}");

    string NoteOnStop()
    {
        Attempt? met = Towards(Attempts).FirstOrDefault(attempt => attempt.Outcome == Outcome.Met);
        string soFar = met is null
            ? ""
            : $" The {Word("least", "greatest")} value that had met the goal is {Name(met)}.";
        string advice = CanGoOn ? " Run the same command again to go on." : "";
        return $"The search was stopped before it had an answer.{soFar}{advice}";
    }

    IEnumerable<string> NotesOnFailure()
    {
        string goal = Question.Goals.All.Length == 1 ? "the goal" : $"the goal on {Goal.Metric}";
        yield return $"None of the values from {Name(Attempts[0])} to {Name(Attempts[^1])} meets {goal}.";
        Attempt[] missed = [.. Attempts.Where(attempt => attempt.Estimate.IsTrusted && IsClearMiss(attempt))];
        if (missed.Length == 0) yield break;
        Attempt last = missed[^1];
        Attempt first = missed.Reverse().TakeWhile(attempt => IsAlike(attempt.Estimate, last.Estimate)).Last();
        if (last.Value <= 2 * first.Value) yield break;
        yield return $"{Goal.Metric} stays near {Numerals.Number(last.Estimate.Value)} from {Name(first)} on, so "
            + $"something other than {Question.Key} holds it there.";
    }

    bool IsAlike(Estimate one, Estimate other) => !Goal.IsWorse(one, other) && !Goal.IsWorse(other, one);

    IEnumerable<string> NotesOn(Attempt edge)
    {
        if (IsUnbounded) yield break;
        if (HasSeenTooLittle)
        {
            yield return $"At {Name(edge)} the run saw nothing of {Goal.Metric}, but that does not show that the goal "
                + $"is met. The answer may be much {Word("larger", "smaller")}.";
        }
        else if (edge.Outcome == Outcome.Doubtful)
        {
            yield return $"Do not trust this answer: the interval of {Goal.Metric} at {Name(edge)} may be too narrow.";
        }

        if (Ladder.PlainStep != 1) yield return $"Only multiples of {Ladder.Text(1)} were tried.";
        (string scant, string suffices) = (Word("small", "large"), Word("is enough", "will do"));
        if (Beyond.TakeWhile(MayDo).LastOrDefault() is { } hopeful)
            yield return $"A value as {scant} as {Name(hopeful)} may do, but its run could not show that.";
        if (IsReplay && Beyond.TakeWhile(HasValueThatMeetsGoal).LastOrDefault() is { } enough)
            yield return $"On this very trace {Name(enough)} {suffices}. The answer allows for others like it.";

        Attempt? failing = Towards(Attempts).SkipWhile(one => one.Value != edge.Value).FirstOrDefault(IsClearMiss);
        if (failing is null || MovesWrongWay) yield break;
        yield return $"The {Word("larger", "smaller")} value {Name(failing)} misses the goal again.";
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
