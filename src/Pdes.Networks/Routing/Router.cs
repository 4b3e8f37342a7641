using System.Runtime.InteropServices;

namespace Pdes.Networks.Routing;

/// <summary>How a node is reached.</summary>
/// <param name="Anchor">The hub's node that is, or lies before, this node.</param>
/// <param name="Column">That of the anchor in every table of routes.</param>
/// <param name="LastPort">Which of the anchor's own ports leads to it.</param>
readonly record struct Address(int Anchor, int Column, int LastPort);

/// <summary>One node's routes in one epoch.</summary>
/// <param name="ChoiceByColumn">An index in <paramref name="Choices"/>. Most destinations share a few of those.</param>
/// <param name="Choices">Runs of <paramref name="Ports"/> that are equally good.</param>
sealed record RouteTable(ushort[] ChoiceByColumn, (int First, int Count)[] Choices, int[] Ports)
{
    public const int NoRoute = -1;
}

/// <summary>
/// Makes the routes of single nodes, so that a rank holds only those of its own. A table has a column for each hub that
/// traffic goes to, and none for the leaves behind it.
/// </summary>
sealed class Router
{
    readonly ShortestPaths paths;
    readonly List<int> hubOfColumn = [];
    ulong[] firstHops = [];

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
            int lastPort = anchor == node ? RouteTable.NoRoute : PortTo(node, from: anchor);
            Addresses[node] = new(anchor, columns[anchor], lastPort);
        }

        OfLeaf = new(new ushort[columns.Count], Choices: [(0, 1)], Ports: [0]);

        int PortTo(int leaf, int from) => topology.Ports[topology.FirstPortOf(leaf)].Reverse - topology.FirstPortOf(from);
    }

    public Backbone Backbone { get; }

    /// <summary>By node.</summary>
    public Address[] Addresses { get; }

    /// <summary>Whether traffic goes to so many hubs that nearly all of them will need their routes.</summary>
    public bool IsDense => 4 * hubOfColumn.Count >= Backbone.Hubs.Length;

    RouteTable OfLeaf { get; }

    public RouteTable TableOf(int node, int epoch)
    {
        int origin = Backbone.HubOf[node];
        if (origin < 0) return OfLeaf;
        paths.Search(origin, epoch, isInward: false);
        (int firstArc, int end) = Backbone.ArcsOf(origin);
        int words = 1 + (end - firstArc) / 64;
        FindFirstHops(origin, words);

        var known = new Dictionary<string, ushort>().GetAlternateLookup<ReadOnlySpan<char>>();
        var choices = new List<(int First, int Count)>();
        var ports = new List<int>();
        ushort[] byColumn = new ushort[hubOfColumn.Count];
        for (int column = 0; column < byColumn.Length; column++)
        {
            Span<ulong> hops = firstHops.AsSpan(hubOfColumn[column] * words, words);
            ReadOnlySpan<char> key = MemoryMarshal.Cast<ulong, char>(hops);
            if (known.TryAdd(key, checked((ushort)choices.Count))) AddChoice(hops);
            byColumn[column] = known[key];
        }

        return new(byColumn, [.. choices], [.. ports]);

        void AddChoice(Span<ulong> hops)
        {
            int first = ports.Count;
            for (int place = 0; place < end - firstArc; place++)
            {
                if ((hops[place / 64] >> place & 1) == 1)
                    ports.Add(Backbone.Arcs[firstArc + place].Port - Backbone.Topology.FirstPortOf(node));
            }

            if (ports.Count == first) ports.Add(RouteTable.NoRoute);
            choices.Add((first, ports.Count - first));
        }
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
