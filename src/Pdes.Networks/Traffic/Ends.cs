namespace Pdes.Networks.Traffic;

/// <summary>Reads where traffic goes from and to, and refuses what has no route.</summary>
sealed class Ends(Topology topology, long seed)
{
    readonly int[] islands = topology.FindIslands();

    public NodeList Nodes => topology.Nodes;

    /// <summary>The nodes that a key names, or else all hosts.</summary>
    public int[] Read(ScenarioKeys keys, string key) => keys.Has(key) ? Nodes.Read(keys, key) : [.. Nodes.Hosts];

    /// <summary>
    /// A pair for each of a table's sources: <c>count</c> for each of <c>from</c> with each of <c>to</c>. An end that
    /// is not written is drawn from the hosts.
    /// </summary>
    public List<(int From, int To)> PairsOf(TrafficGroup group)
    {
        ScenarioKeys keys = group.Keys;
        int?[] senders = Written("from");
        int?[] receivers = Written("to");
        var random = new RandomStream(seed, uint.MaxValue - 1 - group.Index);
        var pairs = new List<(int From, int To)>();
        if ((double)senders.Length * receivers.Length * group.Count > Workload.MostSources)
        {
            keys.Reject("count", $"this would make more than the limit of {Workload.MostSources:N0} sources");
            return pairs;
        }

        foreach ((int? from, int? to) in senders.SelectMany(_ => receivers, (from, to) => (from, to)))
        {
            if (from is not null && from == to) continue;
            for (int copy = 0; copy < group.Count; copy++)
            {
                if ((from ?? HostBeside(to)) is { } sender && (to ?? HostBeside(sender)) is { } receiver)
                    pairs.Add((sender, receiver));
            }
        }

        if (pairs.Count == 0) RefuseLoneNode(keys);
        foreach ((int from, int to) in pairs) Check(from, to, problem => keys.Reject("to", problem));
        return pairs;

        int?[] Written(string key) => keys.Has(key) ? [.. Nodes.Read(keys, key).Cast<int?>()] : [null];

        int? HostBeside(int? other)
        {
            List<int> hosts = Nodes.Hosts;
            if (hosts.Count == 0 || (hosts.Count == 1 && hosts[0] == other)) return null;
            while (true)
                if (hosts[random.Next(hosts.Count)] is var host && host != other) return host;
        }
    }

    public void RefuseLoneNode(ScenarioKeys keys)
    {
        if (Nodes.IsWhole && !keys.IsRefused("from")) keys.Reject("to", "the traffic needs two different nodes");
    }

    public void Check(int from, int to, Action<string> refuse)
    {
        if (islands[from] != islands[to] && Nodes.IsWhole)
            refuse($"there is no route from {Nodes.Names[from]} to {Nodes.Names[to]}, as no links join them");
    }
}
