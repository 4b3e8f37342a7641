namespace Pdes.Models;

/// <summary>Kinds of key that several models have.</summary>
static class CommonKeys
{
    /// <summary>A duration that comes again and again, such as that between arrivals.</summary>
    public static Duration Recurring(this ScenarioKeys keys, string key)
    {
        Duration duration = keys.Duration(key);
        if (duration.Distribution.Mean == 0) keys.Reject(key, "must be above 0, or time would stand still");
        return duration;
    }

    /// <summary>The key <c>name</c>, which begins the names of metrics.</summary>
    public static string Name(this ScenarioKeys keys)
    {
        string name = keys.Text("name");
        if (string.IsNullOrWhiteSpace(name) || name.Any(char.IsControl))
            keys.Reject("name", "must be one line of text, and not empty");
        return name;
    }
}
