namespace Pdes.Modeling;

/// <summary>The nodes and edges to draw. Of a network too large for that, only their numbers are kept.</summary>
sealed class NetworkSketch
{
    const int MostNodes = 60, MostEdges = 240;

    readonly List<NetworkNode> nodes = [];
    readonly List<NetworkEdge> edges = [];

    public long NodeCount { get; private set; }

    public long EdgeCount { get; private set; }

    public bool IsTooLarge => NodeCount > MostNodes || EdgeCount > MostEdges;

    public IReadOnlyList<NetworkNode> Nodes => IsTooLarge ? [] : nodes;

    public IReadOnlyList<NetworkEdge> Edges => IsTooLarge ? [] : edges;

    public void AddNode(string name, double? load, string detail)
    {
        NodeCount++;
        if (!IsTooLarge) nodes.Add(new(name, load, detail));
    }

    public void AddEdge(string? from, string? to, string label)
    {
        EdgeCount++;
        if (!IsTooLarge) edges.Add(new(from, to, label));
    }

    /// <summary>Drops what cannot be drawn, and returns the first such mistake; null if there is none.</summary>
    public string? DropMistakes()
    {
        if (IsTooLarge) return null;
        string? mistake = null;
        var names = new HashSet<string>();
        nodes.RemoveAll(node => IsWrong(names.Add(node.Name) ? null : $"two nodes named '{node.Name}'"));
        edges.RemoveAll(edge => IsWrong(MistakeIn(edge, names)));
        NodeCount = nodes.Count;
        EdgeCount = edges.Count;
        return mistake;

        bool IsWrong(string? found)
        {
            mistake ??= found;
            return found is not null;
        }
    }

    static string? MistakeIn(NetworkEdge edge, HashSet<string> names)
    {
        if (edge is { From: null, To: null }) return "an edge with neither end at a node";
        string? unknown = Array.Find([edge.From, edge.To], end => end is not null && !names.Contains(end));
        return unknown is null ? null : $"an edge at '{unknown}', which is no node";
    }
}
