namespace Pdes.Networks.Topologies;

/// <summary>
/// One direction of a link: a queue at <paramref name="Node"/> that sends to <paramref name="Peer"/>.
/// </summary>
/// <param name="Reverse">The index of the port at the other end.</param>
readonly record struct Port(int Node, int Peer, int Reverse, PortRules Rules);

/// <summary>The nodes and their ports. Those of one node lie together, in the order of their links.</summary>
sealed class Topology
{
    readonly int[] firstPorts;

    public Topology(LinkList network)
    {
        Nodes = network.Nodes;
        firstPorts = new int[Nodes.Count + 1];
        foreach (Link link in network.Links)
        {
            firstPorts[link.From + 1]++;
            firstPorts[link.To + 1]++;
        }

        for (int node = 0; node < Nodes.Count; node++) firstPorts[node + 1] += firstPorts[node];
        Ports = new Port[2 * network.Links.Count];
        int[] next = [.. firstPorts];
        foreach ((int from, int to, PortRules there, PortRules back) in network.Links)
        {
            Ports[next[from]] = new(from, to, next[to], there);
            Ports[next[to]] = new(to, from, next[from], back);
            next[from]++;
            next[to]++;
        }

        AllRules = [.. Ports.Select(port => port.Rules).Distinct<PortRules>(ReferenceEqualityComparer.Instance)];
    }

    public NodeList Nodes { get; }

    public Port[] Ports { get; }

    public PortRules[] AllRules { get; }

    public TopologyFile? File { get; init; }

    public bool IsGenerated { get; init; }

    public int FirstPortOf(int node) => firstPorts[node];

    public int DegreeOf(int node) => firstPorts[node + 1] - firstPorts[node];

    public IEnumerable<int> PortsOf(int node) => Enumerable.Range(firstPorts[node], DegreeOf(node));

    public string NameOfPort(int port) => $"{Nodes.Names[Ports[port].Node]} → {Nodes.Names[Ports[port].Peer]}";

    /// <summary>For each node, the first that it can reach.</summary>
    public int[] FindIslands()
    {
        int[] islands = new int[Nodes.Count];
        Array.Fill(islands, -1);
        var reached = new Stack<int>();
        for (int first = 0; first < islands.Length; first++)
        {
            reached.Push(first);
            while (reached.TryPop(out int node))
            {
                if (islands[node] >= 0) continue;
                islands[node] = first;
                foreach (Port port in Ports.AsSpan(firstPorts[node]..firstPorts[node + 1])) reached.Push(port.Peer);
            }
        }

        return islands;
    }
}
