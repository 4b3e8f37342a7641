namespace Pdes.Hosting.Studies;

/// <summary>The values that a scenario itself gives its keys, from which a search starts.</summary>
sealed class StartingPoint
{
    // Null if the scenario is not whole without the keys that are searched.
    readonly TableNode? resolved;

    public StartingPoint(Study study, ScenarioRequest scenario)
    {
        try
        {
            resolved = study.Rank.Loader.Read(scenario).Scenario.Resolved;
        }
        catch (ScenarioException)
        {
            resolved = null;
        }
    }

    /// <summary>An unset key goes by its namesake at the top level, as a link's buffer does.</summary>
    public NumberNode? this[string key] => resolved is null
        ? null
        : (Overrides.Find(resolved, key) ?? Overrides.Find(resolved, key.Split('.')[^1])) as NumberNode;
}
