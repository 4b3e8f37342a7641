namespace Pdes.Scenarios;

sealed record ScenarioError(Origin Origin, string Key, string Problem)
{
    public override string ToString() =>
        string.Join(": ", new[] { $"{Origin}", Key, Problem }.Where(part => part.Length > 0));
}

/// <summary>All that is wrong with a scenario, one error to a line.</summary>
sealed class ScenarioException(IReadOnlyList<ScenarioError> errors) : Exception(Describe(errors))
{
    const int MaxShown = 30;

    public ScenarioException(Origin origin, string key, string problem) : this([new(origin, key, problem)])
    {
    }

    static string Describe(IReadOnlyList<ScenarioError> errors) =>
        string.Join('\n', errors.OrderBy(error => error.Origin.Line).Take(MaxShown))
        + (errors.Count > MaxShown ? $"\n... and {errors.Count - MaxShown} more errors" : "");
}
