namespace Pdes.Routines;

/// <summary>The places of a scenario: a number of like ones, or a table for each.</summary>
sealed class Sites
{
    const string CountKey = "sites", TablesKey = "site";
    const int Most = 10_000_000;

    // Each call for the tables would count as another reading of them.
    static readonly ConditionalWeakTable<ScenarioKeys, Sites> Read = [];

    readonly ScenarioKeys common;
    readonly IReadOnlyList<ScenarioKeys> tables = [];

    Sites(ScenarioKeys keys)
    {
        common = keys;
        if (!keys.Has(TablesKey))
        {
            Count = keys.Has(CountKey) ? (int)keys.Whole(CountKey, 1, Most) : 1;
            return;
        }

        if (keys.Has(CountKey)) keys.Reject(CountKey, $"give either '{CountKey}' or [[{TablesKey}]] tables, not both");
        tables = keys.Tables(TablesKey);
        Count = Math.Max(1, tables.Count);
        Names = [.. tables.Select(table => table.Text("name"))];
        HashSet<string> taken = [];
        foreach ((ScenarioKeys table, string name) in tables.Zip(Names))
        {
            if (string.IsNullOrWhiteSpace(name)) table.Reject("name", "must not be empty");
            else if (!taken.Add(name)) table.Reject("name", $"another site is named '{name}' too");
        }
    }

    public int Count { get; }

    /// <summary>Empty for like sites, which have no metrics of their own.</summary>
    public string[] Names { get; } = [];

    public static Sites Of(ScenarioKeys keys) => Read.GetValue(keys, table => new(table));

    public string NameOf(int site) => Names is [] ? $"{site}" : Names[site];

    /// <summary>
    /// One value for all, or one for each site. A site that has the key itself overrides the common one.
    /// </summary>
    public T[] ValuesOf<T>(string key, Func<ScenarioKeys, string, T> read)
    {
        if (!tables.Any(table => table.Has(key))) return [read(common, key)];
        var shared = new Lazy<T>(() => read(common, key));
        if (common.Has(key)) _ = shared.Value;
        return [.. tables.Select(table => table.Has(key) ? read(table, key) : shared.Value)];
    }
}
