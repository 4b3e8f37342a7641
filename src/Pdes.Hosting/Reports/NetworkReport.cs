using System.Text.Json;
using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>The part of a run's page that draws its network.</summary>
static class NetworkReport
{
    public static Block Of(JsonElement saved)
    {
        var sketch = new NetworkSketch();
        foreach (JsonElement node in saved.List("nodes"))
            sketch.AddNode(node.Text("name"), node.Figure("load"), node.Text("detail"));
        foreach (JsonElement edge in saved.List("edges"))
            sketch.AddEdge(edge.Get("from").GetString(), edge.Get("to").GetString(), edge.Text("label"));
        if (sketch.DropMistakes() is { } mistake) throw new JsonException(mistake);
        if (sketch.Nodes.Count > 0) return new Network("The network and its loads", sketch.Nodes, sketch.Edges);
        string nodes = Numerals.Count(saved.Get("node_count").GetDouble());
        return new Prose($"The network of {nodes} nodes is not drawn, as it has too many nodes or edges to be read.");
    }
}
