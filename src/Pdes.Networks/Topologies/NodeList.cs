namespace Pdes.Networks.Topologies;

/// <summary>The nodes of a network, whose indices are the ids of their LPs.</summary>
sealed class NodeList
{
    readonly Dictionary<string, int> indexOf = [];
    readonly Dictionary<string, int> indexByAlias = new(StringComparer.OrdinalIgnoreCase);

    public List<string> Names { get; } = [];

    /// <summary>Where each is drawn; null if that is not known.</summary>
    public List<(double X, double Y)?> Places { get; } = [];

    /// <summary>Those that traffic may start or end at unless it names its nodes.</summary>
    public List<int> Hosts { get; } = [];

    public int Count => Names.Count;

    public bool IsGeographic { get; set; }

    /// <summary>False once an error has left out some, so that an unknown name is no news.</summary>
    public bool IsWhole { get; set; } = true;

    public int Add(string name, bool isHost, (double X, double Y)? place = null)
    {
        int node = Count;
        indexOf[name] = node;
        Names.Add(name);
        Places.Add(place);
        if (isHost) Hosts.Add(node);
        return node;
    }

    /// <summary>Another name, such as an id in a file, which counts where no node has it as its own.</summary>
    public void AddAlias(string alias, int node) => indexByAlias.TryAdd(alias, node);

    public bool IsTaken(string name) => indexOf.ContainsKey(name);

    public int? Find(string name) =>
        indexOf.TryGetValue(name, out int node) || indexByAlias.TryGetValue(name, out node) ? node : null;

    /// <summary>The nodes that a key names, without those that are unknown.</summary>
    public int[] Read(ScenarioKeys keys, string key)
    {
        string[] names = keys.Ids(key);
        if (IsWhole && Array.Find(names, name => Find(name) is null) is { } unknown)
            keys.RejectName(key, unknown, "node", Names);
        return [.. names.Select(Find).OfType<int>()];
    }

    /// <summary>Null after an error.</summary>
    public int? ReadOne(ScenarioKeys keys, string key)
    {
        int[] found = Read(keys, key);
        if (found.Length > 1) keys.Reject(key, "must be one node, and not a list");
        return found is [var node] ? node : null;
    }

    /// <summary>The node in a cell of a table; null after an error.</summary>
    public int? Read(DataRows rows, Column<string> column, int row)
    {
        int? node = Find(column[row]);
        if (node is null && IsWhole) rows.Reject(row, $"unknown node '{column[row]}'");
        return node;
    }
}
