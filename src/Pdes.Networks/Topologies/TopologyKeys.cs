using System.Text;
using Pdes.Networks.Catalogs;

namespace Pdes.Networks.Topologies;

/// <summary>Reads <c>topology</c>, <c>links</c> and the defaults of ports.</summary>
static class TopologyKeys
{
    public static Topology Read(ScenarioKeys keys, Catalog schedulers)
    {
        var ports = new PortKeys(schedulers);
        var network = new LinkList(ports.Defaults(keys));
        bool hasTopology = keys.Has("topology");
        TopologyFile? file = null;
        if (keys.HasTable("topology", holding: "kind")) Generators.Read(keys.Table("topology"), network);
        else if (hasTopology) file = new(keys.Table("topology", "file"), network, ports);
        if (keys.IsRefused("topology")) network.Nodes.IsWhole = false;

        bool isGenerated = hasTopology && file is null;
        if (keys.Has("links")) ApplyLinks(keys.Tables("links"), network, ports, addsHosts: !isGenerated);
        else if (!hasTopology) keys.Reject("links", "missing; a network needs 'links', a 'topology', or both");
        if (keys.IsRefused("links")) network.Nodes.IsWhole = false;
        RefuseBareLinks(keys, network);
        if (!isGenerated) WarnOfTwins(keys, network.Nodes.Names);
        return new(network) { File = file, IsGenerated = isGenerated };
    }

    /// <summary>A link's keys hold at both its ends, unless a later entry names it the other way round.</summary>
    static void ApplyLinks(IReadOnlyList<ScenarioKeys> entries, LinkList network, PortKeys ports, bool addsHosts)
    {
        ILookup<(int, int), int> ofTopology = Enumerable.Range(0, network.Links.Count)
            .ToLookup(link => Ends(network.Links[link].From, network.Links[link].To));
        var added = new Dictionary<(int, int), int>();
        var listed = new HashSet<(int From, int To)>();
        int knownNodes = network.Nodes.Count;
        foreach (ScenarioKeys entry in entries)
        {
            int? start = NodeOf(entry, "from");
            int? end = NodeOf(entry, "to");
            PortRules fresh = ports.OfLink(entry, network.Defaults);
            if (start is not { } from || end is not { } to) continue;
            if (from == to) entry.Reject("to", "a link must lead to another node");
            else if (!listed.Add((from, to))) entry.Reject("to", "this link is listed already");
            else if (added.TryGetValue(Ends(from, to), out int link)) Change(link, entry, from, isBothWays: false);
            else if (!ofTopology.Contains(Ends(from, to))) Add(entry, from, to, fresh);
            foreach (int link in ofTopology[Ends(from, to)]) Change(link, entry, from, !listed.Contains((to, from)));
        }

        WarnOfNewNodes(entries, network, knownNodes);

        int? NodeOf(ScenarioKeys entry, string key)
        {
            string[] names = entry.Ids(key);
            if (names.Length > 1) entry.Reject(key, "must be one node, and not a list");
            return names is [var name] ? network.Nodes.Find(name) ?? network.Nodes.Add(name, addsHosts) : null;
        }

        void Add(ScenarioKeys entry, int from, int to, PortRules rules)
        {
            added[Ends(from, to)] = network.Links.Count;
            network.Add(from, to, rules, problem => entry.Reject("to", problem));
        }

        void Change(int index, ScenarioKeys entry, int from, bool isBothWays)
        {
            Link link = network.Links[index];
            if (isBothWays || link.From == from) link = link with { There = ports.OfLink(entry, link.There) };
            if (isBothWays || link.To == from) link = link with { Back = ports.OfLink(entry, link.Back) };
            network.Links[index] = link;
        }
    }

    static (int, int) Ends(int one, int other) => (Math.Min(one, other), Math.Max(one, other));

    /// <summary>A misspelt name would add a node, and leave the link that was meant as it is.</summary>
    static void WarnOfNewNodes(IReadOnlyList<ScenarioKeys> entries, LinkList network, int knownNodes)
    {
        const int MostNamed = 5;
        string[] names = [.. network.Nodes.Names.Skip(knownNodes)];
        if (knownNodes == 0 || names.Length == 0) return;
        string listed = string.Join(", ", names.Take(MostNamed)) + (names.Length > MostNamed ? ", ..." : "");
        entries[0].Warn($"'links' adds nodes that the topology does not have: {listed}.");
    }

    /// <summary>One node that is spelt in two ways would become two.</summary>
    static void WarnOfTwins(ScenarioKeys keys, List<string> names)
    {
        var alike = names.GroupBy(name => name.Normalize(NormalizationForm.FormKC).TrimEnd('.').ToUpperInvariant());
        if (alike.FirstOrDefault(group => group.Count() > 1)?.ToArray() is [var one, var other, ..])
            keys.Warn($"'{one}' and '{other}' are two nodes. If they are meant as one, spell them alike.");
    }

    static void RefuseBareLinks(ScenarioKeys keys, LinkList network)
    {
        Refuse("rate", rules => rules.Rate == 0);
        Refuse("delay", rules => rules.Delay is null);

        void Refuse(string key, Predicate<PortRules> lacksIt)
        {
            int index = network.Links.FindIndex(link => lacksIt(link.There) || lacksIt(link.Back));
            if (index < 0) return;
            string problem = $"{network.NameOf(network.Links[index])} has no '{key}'. "
                + "Give it one, or set that key at the top level for all links";
            if (network.Refusals.TryGetValue(index, out Action<string>? refuse)) refuse(problem);
            else keys.Reject(key, "missing; the links of the topology need it");
        }
    }
}
