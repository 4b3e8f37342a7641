namespace Pdes.Hosting.Documents.Networks;

/// <summary>Puts the nodes in layers, so that most edges lead to a later one, and only cycles lead back.</summary>
static class Layering
{
    /// <summary>The layer of each node by its name, from 0.</summary>
    public static Dictionary<string, int> Of(Network network)
    {
        NetworkEdge[] inner = [.. network.Edges.Where(edge => edge is { From: not null, To: not null })];
        ILookup<string, string> sources =
            inner.Where(edge => edge.From != edge.To).ToLookup(edge => edge.To!, edge => edge.From!);
        List<string> waiting = ByDistance(network, inner.ToLookup(edge => edge.From!, edge => edge.To!));
        var layers = new Dictionary<string, int>();
        while (waiting.Count > 0)
        {
            // Where all that are left wait for each other, a cycle is cut at the node nearest to the way in.
            string next = waiting.Find(name => sources[name].All(layers.ContainsKey)) ?? waiting[0];
            layers[next] = sources[next].Select(source => layers.GetValueOrDefault(source, -1) + 1).Append(0).Max();
            waiting.Remove(next);
        }

        return layers;
    }

    /// <summary>Breadth first from the nodes that the outside feeds, and then from any that is not reached.</summary>
    static List<string> ByDistance(Network network, ILookup<string, string> targets)
    {
        IEnumerable<string> fed = network.Edges.Where(edge => edge.From is null).Select(edge => edge.To!);
        List<string> found = [.. fed.Distinct()];
        for (int visited = 0; visited < network.Nodes.Count; visited++)
        {
            if (visited == found.Count) found.Add(network.Nodes.First(node => !found.Contains(node.Name)).Name);
            found.AddRange([.. targets[found[visited]].Except(found)]);
        }

        return found;
    }
}
