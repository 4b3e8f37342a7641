using System.Runtime.InteropServices;

namespace Pdes.Networks.Routing;

/// <summary>How a node is reached.</summary>
/// <param name="Anchor">The hub's node that is, or lies before, this node.</param>
/// <param name="Column">That of the anchor in every table of routes.</param>
/// <param name="LastPort">Which of the anchor's own ports leads to it.</param>
readonly record struct Address(int Anchor, int Column, int LastPort);

/// <summary>Some equally good ports of a node: a run of <see cref="Router.PortLists"/>, packed in 32 bits.</summary>
readonly struct PortChoice(int first, int count)
{
    public const int MostPorts = (1 << CountBits) - 1;
    const int CountBits = 10;

    readonly uint bits = checked((uint)((long)first << CountBits)) | (uint)count;

    public int First => (int)(bits >> CountBits);

    public int Count => (int)bits & MostPorts;
}

/// <summary>
/// Makes the routes of single nodes, so that a rank holds only those of its own. A table has a column for each hub that
/// traffic goes to, and none for the leaves behind it.
/// </summary>
sealed class Router
{
    public const int NoRoute = -1;

    readonly ShortestPaths paths;
    readonly Dictionary<string, PortChoice> choicesByPorts = [];
    readonly List<int> hubOfColumn = [];
    ulong[] firstHops = [];
    int[] portLists = new int[64];
    int listedPorts;

    /// <param name="ends">The nodes at which packets may end.</param>
    public Router(Backbone backbone, IEnumerable<int> ends)
    {
        Backbone = backbone;
        paths = new(backbone);
        Topology topology = backbone.Topology;
        Addresses = new Address[topology.Nodes.Count];
        var columns = new Dictionary<int, int>();
        foreach (int node in ends)
        {
            int anchor = backbone.AnchorOf(node);
            if (columns.TryAdd(anchor, columns.Count)) hubOfColumn.Add(backbone.HubOf[anchor]);
            int lastPort = anchor == node ? NoRoute : PortTo(node, from: anchor);
            Addresses[node] = new(anchor, columns[anchor], lastPort);
        }

        OfLeaf = [.. Enumerable.Repeat(ChoiceOf([0]), columns.Count)];

        int PortTo(int leaf, int from) =>
            topology.Ports[topology.FirstPortOf(leaf)].Reverse - topology.FirstPortOf(from);
    }

    public Backbone Backbone { get; }

    /// <summary>By node.</summary>
    public Address[] Addresses { get; }

    /// <summary>Whether traffic goes to so many hubs that nearly all of them will need their routes.</summary>
    public bool IsDense => 4 * hubOfColumn.Count >= Backbone.Hubs.Length;

    /// <summary>Lists of a node's own ports. All nodes share them, so that they stay in the cache.</summary>
    public int[] PortLists => portLists;

    PortChoice[] OfLeaf { get; }

    /// <summary>By column.</summary>
    public PortChoice[] TableOf(int node, int epoch)
    {
        int origin = Backbone.HubOf[node];
        if (origin < 0) return OfLeaf;
        paths.Search(origin, epoch, isInward: false);
        (int firstArc, int end) = Backbone.ArcsOf(origin);
        int words = 1 + (end - firstArc) / 64;
        FindFirstHops(origin, words);

        var byHops = new Dictionary<string, PortChoice>().GetAlternateLookup<ReadOnlySpan<char>>();
        var table = new PortChoice[hubOfColumn.Count];
        for (int column = 0; column < table.Length; column++)
        {
            Span<ulong> hops = firstHops.AsSpan(hubOfColumn[column] * words, words);
            ReadOnlySpan<char> key = MemoryMarshal.Cast<ulong, char>(hops);
            if (!byHops.TryGetValue(key, out table[column])) byHops[key] = table[column] = ChoiceOf(PortsIn(hops));
        }

        return table;

        int[] PortsIn(Span<ulong> hops)
        {
            var ports = new List<int>();
            for (int place = 0; place < end - firstArc && ports.Count < PortChoice.MostPorts; place++)
            {
                if ((hops[place / 64] >> place & 1) == 1)
                    ports.Add(Backbone.Arcs[firstArc + place].Port - Backbone.Topology.FirstPortOf(node));
            }

            return ports is [] ? [NoRoute] : [.. ports];
        }
    }

    PortChoice ChoiceOf(int[] ports)
    {
        string key = MemoryMarshal.Cast<int, char>(ports).ToString();
        if (choicesByPorts.TryGetValue(key, out PortChoice known)) return known;
        if (listedPorts + ports.Length > portLists.Length)
            Array.Resize(ref portLists, 2 * (listedPorts + ports.Length));
        ports.CopyTo(portLists, listedPorts);
        choicesByPorts[key] = new(listedPorts, ports.Length);
        listedPorts += ports.Length;
        return choicesByPorts[key];
    }

    /// <summary>Gives each hub a bit for each of the origin's arcs with which a shortest path to it begins.</summary>
    [MethodImpl(AggressiveOptimization)]
    void FindFirstHops(int origin, int words)
    {
        int length = checked(words * Backbone.Hubs.Length);
        if (firstHops.Length < length) firstHops = new ulong[length];
        Span<ulong> hops = firstHops.AsSpan(0, length);
        hops.Clear();
        long[] distances = paths.Distances;
        long[] costs = paths.Costs;
        Arc[] arcs = Backbone.Arcs;
        foreach (int hub in paths.Reached)
        {
            (int first, int end) = Backbone.ArcsOf(hub);
            for (int arc = first; arc < end; arc++)
            {
                int next = arcs[arc].Hub;
                if (distances[hub] + costs[arc] != distances[next] || costs[arc] == ShortestPaths.Unreachable) continue;
                if (hub == origin) hops[next * words + (arc - first) / 64] |= 1UL << (arc - first);
                for (int word = 0; word < words; word++) hops[next * words + word] |= hops[hub * words + word];
            }
        }
    }
}
