using System.Text.Json;
using Pdes.Hosting.Output;
using Pdes.Statistics;

namespace Pdes.Hosting.Sizing;

/// <summary>What a search has found, and how far to trust it.</summary>
/// <param name="Trials">By value.</param>
/// <param name="Least">The least that keeps the bound; null if none does, or the search was stopped.</param>
sealed record Finding(string Key, Goal Goal, IList<Trial> Trials, Trial? Least)
{
    public bool WasStopped { get; init; }

    public bool IsReplay { get; init; }

    /// <summary>
    /// A run that saw nothing shows only that it was too short, unless it was a replay, or the value below saw plenty.
    /// </summary>
    public Trial? Answer =>
        Least is { SawNothing: true } && !IsReplay && Below is not { Estimate.IsTrusted: true } ? null : Least;

    Trial? Below => Trials.LastOrDefault(trial => trial.Value < Least?.Value);

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("format", ResultJson.Format);
        json.WriteString("status", WasStopped ? "stopped" : "completed");
        json.WriteString("key", Key);
        if (Answer is null) json.WriteNull("value");
        else json.WriteNumber("value", Answer.Value);
        json.WriteBoolean("trusted", Answer?.Outcome == Outcome.Met);
        json.WriteString("metric", Goal.Metric);
        json.WriteNumber(Goal.Bound.IsUpper ? "at_most" : "at_least", Goal.Bound.Value);
        json.WriteTexts("notes", Notes());
        json.WriteObjects("points", Trials, trial =>
        {
            json.WriteNumber("value", trial.Value);
            json.WriteString("outcome", Names.Snake(trial.Outcome));
            if (trial.Refusal is not null) json.WriteString("refusal", trial.Refusal);
            if (trial.Result is null) return;
            json.WritePropertyName("result");
            json.WriteRawValue(trial.Result.TrimEnd());
        });
        json.WriteEndObject();
    }

    IEnumerable<string> Notes()
    {
        if (WasStopped) return [NoteOnStop()];
        return (Least is null ? NotesOnFailure() : NotesOn(Least)).Concat(NotesOnRunsGivenUp());
    }

    IEnumerable<string> NotesOnRunsGivenUp() => Trials
        .Where(trial => trial is { Outcome: Outcome.Missed, Refusal: not null })
        .TakeLast(1)
        .Select(trial => $"The run at {trial.Value} failed, and a longer one at a larger value may too. "
            + trial.Refusal);

    string NoteOnStop()
    {
        Trial? met = Trials.FirstOrDefault(trial => trial.Outcome == Outcome.Met);
        string soFar = met is null ? "" : $" The least value that had met the goal is {met.Value}.";
        return $"The search was stopped before it had an answer.{soFar}";
    }

    IEnumerable<string> NotesOnFailure()
    {
        yield return $"None of the values from {Trials[0].Value} to {Trials[^1].Value} meets the goal.";
        Trial[] missed = [.. Trials.Where(trial => trial.Estimate.IsTrusted && IsClearMiss(trial))];
        if (missed.Length == 0) yield break;
        Trial last = missed[^1];
        Trial first = missed.Reverse().TakeWhile(trial => IsAlike(trial.Estimate, last.Estimate)).Last();
        if (last.Value <= 2 * first.Value) yield break;
        yield return $"{Goal.Metric} stays near {Numerals.Number(last.Estimate.Value)} from {first.Value} on, so "
            + $"something other than {Key} holds it there.";
    }

    bool IsAlike(Estimate one, Estimate other) => !Goal.IsWorse(one, other) && !Goal.IsWorse(other, one);

    IEnumerable<string> NotesOn(Trial least)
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

        Trial? hopeful = Trials.Where(trial => trial.Value < least.Value).Reverse().TakeWhile(MayDo).LastOrDefault();
        if (hopeful is not null)
            yield return $"A value as small as {hopeful.Value} may do, but its run could not show that.";

        Trial? failing = Trials.FirstOrDefault(trial => trial.Value > least.Value && IsClearMiss(trial));
        if (failing is not null)
            yield return $"The larger value {failing.Value} misses the goal. size finds the least value, not the most.";
    }

    /// <summary>
    /// Where the model has said why not to trust a run, as it does of overload, there is no such hope.
    /// </summary>
    bool MayDo(Trial trial) => trial.Outcome == Outcome.Doubtful
        ? trial.Estimate.Doubt != Doubt.Explained
        : trial.Estimate.IsTrusted && !IsClearMiss(trial);

    bool IsClearMiss(Trial trial) => trial.Outcome == Outcome.Missed && !Goal.Allows(Goal.HopefulEnd(trial.Estimate));
}
