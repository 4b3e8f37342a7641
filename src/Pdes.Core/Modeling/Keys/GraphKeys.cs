using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>Reads the keys of an edge list, and has the file read.</summary>
static class GraphKeys
{
    public static Graph Read(ScenarioKeys keys, bool isDirected)
    {
        var source = new ColumnQuery(keys.Text("file"), []) { Hints = HintKeys.Read(keys) };
        var query = new GraphQuery(source, keys.Flag("directed", isDirected))
        {
            From = DataKeys.OptionalColumn(keys, "from"),
            To = DataKeys.OptionalColumn(keys, "to"),
            Weight = DataKeys.OptionalColumn(keys, "weight"),
            HasHeader = keys.Has("header") ? keys.Flag("header", false) : null,
            HasNames = keys.Has("names") ? keys.Flag("names", false) : null,
            IsBipartite = keys.Has("bipartite") ? keys.Flag("bipartite", false) : null,
            Duplicates = keys.Has("duplicates")
                ? (Duplicates)keys.Choice("duplicates", ["first", "sum", "keep"])
                : null,
        };
        if (query.From is null != query.To is null)
            keys.Reject(query.From is null ? "from" : "to", "missing; give both 'from' and 'to', or neither");

        Graph? graph = DataKeys.Open(keys, files =>
        {
            (GraphFacts facts, IGraphLists lists) = files.Graph(query);
            keys.Reading.Columns.Add(facts.Summary);
            return new Graph(facts.Outline, query.IsDirected, lists);
        });
        if (graph is null) keys.BlameForEmptyData();
        return graph ?? new();
    }
}
