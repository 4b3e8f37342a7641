namespace Pdes.Networks.Topologies;

/// <summary>
/// Makes the topologies of data centres. Nodes that talk most come next to each other, and the top switches are spread
/// among the rest, so that any block of LPs is a good share for a rank.
/// </summary>
static class Generators
{
    const int MostK = 128, MostSwitches = 4096, MostLinks = 2_000_000;

    public static void Read(ScenarioKeys keys, LinkList network)
    {
        if (keys.Choice("kind", ["fat-tree", "leaf-spine"]) == 0) FatTree(keys, network);
        else LeafSpine(keys, network);
    }

    static void FatTree(ScenarioKeys keys, LinkList network)
    {
        int pods = (int)keys.Whole("k", 2, MostK);
        if (pods % 2 == 1) keys.Reject("k", $"must be even, as half of a switch's ports lead up, but is {pods}");
        int half = pods / 2;
        var middles = new List<int>();
        var cores = new List<int>();
        for (int pod = 0; pod < pods; pod++)
        {
            int[] edges = [.. Enumerable.Range(pod * half, half)
                .Select(edge => AddRack(network, "edge", edge, racks: pods * half, hosts: half))];
            for (int place = 0; place < half; place++)
            {
                middles.Add(AddSwitch(network, "agg", middles.Count, of: pods * half, tier: 2));
                foreach (int edge in edges) network.Add(edge, middles[^1]);
            }

            while (cores.Count < half * half * (pod + 1) / pods)
                cores.Add(AddSwitch(network, "core", cores.Count, of: half * half, tier: 3));
        }

        foreach ((int index, int middle) in middles.Index())
            foreach (int core in cores.GetRange(index % half * half, half)) network.Add(middle, core);
    }

    static void LeafSpine(ScenarioKeys keys, LinkList network)
    {
        int leafCount = (int)keys.Whole("leaves", 1, MostSwitches);
        int spineCount = (int)keys.Whole("spines", 1, MostSwitches);
        int hosts = (int)keys.Whole("hosts_per_leaf", 1, MostSwitches);
        if (leafCount * (spineCount + hosts) > MostLinks)
        {
            keys.Reject("leaves", $"would give more than the limit of {MostLinks:N0} links");
            return;
        }

        var leaves = new List<int>();
        var spines = new List<int>();
        while (leaves.Count < leafCount)
        {
            leaves.Add(AddRack(network, "leaf", leaves.Count, leafCount, hosts));
            while (spines.Count < spineCount * leaves.Count / leafCount)
                spines.Add(AddSwitch(network, "spine", spines.Count, of: spineCount, tier: 2));
        }

        foreach (int leaf in leaves)
            foreach (int spine in spines) network.Add(leaf, spine);
    }

    /// <summary>Returns its switch.</summary>
    static int AddRack(LinkList network, string kind, int rack, int racks, int hosts)
    {
        int top = AddSwitch(network, kind, rack, racks, tier: 1);
        for (int host = rack * hosts; host < (rack + 1) * hosts; host++)
            network.Add(network.Nodes.Add($"{host}", isHost: true, PlaceOf(host, racks * hosts, tier: 0)), top);
        return top;
    }

    static int AddSwitch(LinkList network, string kind, int number, int of, int tier) =>
        network.Nodes.Add($"{kind}{number}", isHost: false, PlaceOf(number, of, tier));

    static (double X, double Y) PlaceOf(int number, int of, int tier) => ((number + 0.5) / of, tier);
}
