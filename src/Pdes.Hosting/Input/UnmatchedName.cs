namespace Pdes.Hosting.Input;

/// <summary>
/// The X of <c>stations.X.servers</c> where no table has that name. Only the model can tell whether it is a key.
/// </summary>
sealed record UnmatchedName(Origin Origin, string Word, string[] Names)
{
    /// <summary>One error in place of an unknown key in every table. Null if the model knows it as a key.</summary>
    public ScenarioException? Explain(ScenarioException refusal)
    {
        ScenarioError? unknown = refusal.Errors.FirstOrDefault(error =>
            error.Origin == Origin && error.Key.EndsWith($"].{Word}", StringComparison.Ordinal));
        if (unknown?.KnownKeys is not { } keys) return null;

        string problem = $"nothing in that list is named '{Word}'. The names are: {Spelling.Listed(Names)}";
        if (Spelling.Nearest(Word, [.. keys]) is { } key) problem += $" Nor is it a key. Did you mean '{key}'?";
        return new(Origin, "", problem);
    }
}
