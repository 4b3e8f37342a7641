namespace Pdes.Hosting.Input;

/// <summary>
/// The X of <c>stations.X.servers</c> where no table has that name. Only the model can tell whether it is a key.
/// </summary>
sealed record UnmatchedName(Origin Origin, string Word, string[] Names)
{
    const int MostListed = 20;

    /// <summary>One error in place of an unknown key in every table. Null if the model knows it as a key.</summary>
    public ScenarioException? Explain(ScenarioException refusal)
    {
        string symptom = $"].{Word}: unknown key.";
        string? line = Array.Find(refusal.Message.Split('\n'), text =>
            text.StartsWith($"{Origin}: ", StringComparison.Ordinal)
            && text.Contains(symptom, StringComparison.Ordinal));
        if (line is null) return null;

        string known = string.Join(", ", Names.Take(MostListed)) + (Names.Length > MostListed ? ", ..." : ".");
        string problem = $"nothing in that list is named '{Word}'. The names are: {known}";
        string adviceOnKey = line.Split(symptom)[^1];
        if (adviceOnKey.EndsWith('?')) problem += $" Nor is it a key.{adviceOnKey}";
        return new(Origin, "", problem);
    }
}
