namespace Pdes.Networks.Topologies;

/// <param name="There">The rules of the port at <paramref name="From"/>.</param>
readonly record struct Link(int From, int To, PortRules There, PortRules Back);

/// <summary>A network as it is being read.</summary>
sealed class LinkList(PortRules defaults)
{
    public PortRules Defaults => defaults;

    public NodeList Nodes { get; } = new();

    public List<Link> Links { get; } = [];

    /// <summary>By the index of a link, how to note an error at its place. Generated links have none.</summary>
    public Dictionary<int, Action<string>> Refusals { get; } = [];

    public void Add(int from, int to) => Links.Add(new(from, to, defaults, defaults));

    public void Add(int from, int to, PortRules rules, Action<string> refuse)
    {
        Refusals[Links.Count] = refuse;
        Links.Add(new(from, to, rules, rules));
    }

    public string NameOf(Link link) => $"the link from {Nodes.Names[link.From]} to {Nodes.Names[link.To]}";
}
