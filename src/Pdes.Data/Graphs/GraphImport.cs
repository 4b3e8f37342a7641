using Pdes.Data.Traces;

namespace Pdes.Data.Graphs;

/// <summary>Reads an edge list into lists of neighbours on disk.</summary>
static class GraphImport
{
    /// <exception cref="InvalidDataException">With a message for the user.</exception>
    public static GraphFacts Read(string path, GraphQuery query, SpooledGraph graph)
    {
        var log = new ReadLog(query.Source);
        (DataFile file, TableHints hints) = Tables.Workbook.TableIn(new(path), query.Source.Hints, [], log);
        if (hints.Where.Count > 0) throw new InvalidDataException("'where' cannot pick the edges of a graph");
        if (query.IsBipartite is null && file.Start.AsSpan().StartsWith("% bip"u8))
        {
            throw Refusal.At(path, 1, "the file says that each column has ids of its own. Set bipartite = true, "
                + "or false if an id is the same node in both");
        }

        query = query with { Source = query.Source with { Hints = hints } };
        EdgeLayout layout = new EdgeLayoutFinder(file, query).Find();
        using var edges = new Spool<Edge>();
        int[] nodeOf = ReadEdges(file, layout, query, edges, graph, log);
        bool hasWeights = layout.Weight is not null || query.Duplicates == Duplicates.Sum;
        new AdjacencyWriter(file.Path, query, edges, nodeOf, log).Write(graph, hasWeights);
        if (layout is { Weight: null, Header: null, Width: 3 } && query.From is null)
            log.Note("Its third column was not read. If it holds weights, set weight = 3.");

        GraphOutline outline = graph.Outline();
        long count = query.IsDirected ? outline.Arcs : outline.Arcs / 2;
        string kind = $"{(query.IsDirected ? "directed" : "undirected")}{(hasWeights ? ", weighted" : "")}";
        DataSummary summary = log.Summary(count, min: 0, max: outline.Nodes - 1, isInSeconds: false);
        return new(outline, summary with { Contents = $"{kind} edges of {outline.Nodes:N0} nodes" });
    }

    /// <summary>Returns the node of each ticket.</summary>
    static int[] ReadEdges(
        DataFile file, EdgeLayout layout, GraphQuery query, Spool<Edge> edges, SpooledGraph graph, ReadLog log)
    {
        using var reader = new EdgeReader(file, layout, query.Source.Hints, query.IsBipartite == true, log);
        var buffer = new SpoolBuffer<Edge>(edges);
        while (reader.TryRead(out Edge edge))
        {
            if (edge.From == edge.To) log.Skip(SkipReason.SelfLoop, edge.Line);
            else buffer.Add(edge);
        }

        buffer.Flush();
        if (edges.Count == 0) throw log.NothingRead(file.Path, "edges");
        int[] nodeOf = reader.Ids.Finish(graph);
        if (reader.Ids.HasGaps) log.Note("Its ids have gaps. A number that is in no edge is not a node.");
        return nodeOf;
    }
}
