using System.Collections.Concurrent;
using Pdes.Hosting.Input.Graphs;
using Pdes.Hosting.Input.Traces;

namespace Pdes.Hosting.Input;

/// <summary>
/// What this process holds of data files. Ranks that are threads share it, and a sweep reads each file once.
/// </summary>
sealed class DataShelf : IDisposable
{
    readonly ConcurrentDictionary<TraceOutline, SpooledTrace> spools = [];
    readonly Dictionary<(string Path, string Query), DataColumn> columns = [];
    readonly Dictionary<(string Path, string Query), TraceFacts> traces = [];
    readonly ConcurrentDictionary<GraphOutline, SpooledGraph> graphSpools = [];
    readonly Dictionary<(string Path, string Query), TableCells> tables = [];
    readonly Dictionary<(string Path, string Query), GraphFacts> graphs = [];

    public bool Holds(GraphOutline outline) => graphSpools.ContainsKey(outline);

    /// <summary>An empty one if the graph is not here yet.</summary>
    public SpooledGraph SpoolOf(GraphOutline outline) => graphSpools.GetOrAdd(outline, _ => new());

    public bool Holds(TraceOutline outline) => spools.ContainsKey(outline);

    /// <summary>An empty one if the trace is not here yet.</summary>
    public SpooledTrace SpoolOf(TraceOutline outline) => spools.GetOrAdd(outline, _ => new());

    /// <summary>On rank 0 alone.</summary>
    public DataColumn ReadColumn(string path, ColumnQuery query)
    {
        if (columns.TryGetValue((path, query.Identity), out DataColumn? known)) return known;
        DataColumn column = SampleImport.Read(path, query);
        columns[(path, query.Identity)] = column;
        return column;
    }

    /// <summary>On rank 0 alone.</summary>
    public TraceFacts ReadTrace(string path, TraceQuery query)
    {
        if (traces.TryGetValue((path, query.Identity), out TraceFacts? known)) return known;
        (TraceFacts facts, SpooledTrace spool) = TraceImport.Read(path, query);
        if (!spools.TryAdd(facts.Outline, spool)) spool.Dispose();
        traces[(path, query.Identity)] = facts;
        return facts;
    }

    /// <summary>On rank 0 alone.</summary>
    public TableCells ReadTable(string path, TableQuery query)
    {
        if (tables.TryGetValue((path, query.Identity), out TableCells? known)) return known;
        TableCells table = TableImport.Read(path, query);
        tables[(path, query.Identity)] = table;
        return table;
    }

    /// <summary>On rank 0 alone.</summary>
    public GraphFacts ReadGraph(string path, GraphQuery query)
    {
        if (graphs.TryGetValue((path, query.Identity), out GraphFacts? known)) return known;
        (GraphFacts facts, SpooledGraph spool) = GraphImport.Read(path, query);
        if (!graphSpools.TryAdd(facts.Outline, spool)) spool.Dispose();
        graphs[(path, query.Identity)] = facts;
        return facts;
    }

    public void Dispose()
    {
        foreach (SpooledGraph spool in graphSpools.Values) spool.Dispose();
        foreach (SpooledTrace spool in spools.Values) spool.Dispose();
    }
}
