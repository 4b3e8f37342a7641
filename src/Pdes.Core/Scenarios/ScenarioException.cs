namespace Pdes.Scenarios;

sealed record ScenarioError(Origin Origin, string Key, string Problem)
{
    /// <summary>Whether the model got an empty table or graph for it, which its own checks may trip over.</summary>
    public bool LeavesDataEmpty { get; init; }

    /// <summary>If the error is that the key is unknown, those that its table could have had.</summary>
    public IEnumerable<string>? KnownKeys { get; init; }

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

    public IReadOnlyList<ScenarioError> Errors => errors;

    static string Describe(IReadOnlyList<ScenarioError> errors)
    {
        IEnumerable<ScenarioError> shown =
            errors.OrderBy(error => !error.LeavesDataEmpty).ThenBy(error => error.Origin.Line).Take(MaxShown);
        List<string> lines = [.. shown.Select(error => error.ToString())];
        int causes = errors.Count(error => error.LeavesDataEmpty);
        if (causes > 0 && causes < lines.Count)
            lines.Insert(causes, "Mend that first. The model went on without the data, which may be why it also says:");
        if (errors.Count > MaxShown) lines.Add($"... and {errors.Count - MaxShown} more errors");
        return string.Join('\n', lines);
    }
}
