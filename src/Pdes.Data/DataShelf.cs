using System.Collections.Concurrent;
using Pdes.Data.Graphs;
using Pdes.Data.Networks;
using Pdes.Data.Traces;

namespace Pdes.Data;

/// <summary>
/// What this process holds of data files. Ranks that are threads share it, and a sweep reads each file once.
/// </summary>
sealed class DataShelf : IDisposable
{
    readonly ConcurrentDictionary<TraceOutline, SpooledTrace> traceSpools = [];
    readonly Dictionary<(string Path, string Query), DataColumn> columns = [];
    readonly Dictionary<(string Path, string Query), TraceFacts> traces = [];
    readonly ConcurrentDictionary<GraphOutline, SpooledGraph> graphSpools = [];
    readonly Dictionary<(string Path, string Query), TableCells> tables = [];
    readonly Dictionary<(string Path, string Query), GraphFacts> graphs = [];
    readonly Dictionary<string, NetworkDocument?> networks = [];

    public bool Holds(GraphOutline outline) => graphSpools.ContainsKey(outline);

    /// <summary>An empty one if the graph is not here yet.</summary>
    public SpooledGraph SpoolOf(GraphOutline outline) => graphSpools.GetOrAdd(outline, _ => new());

    public bool Holds(TraceOutline outline) => traceSpools.ContainsKey(outline);

    /// <summary>An empty one if the trace is not here yet.</summary>
    public SpooledTrace SpoolOf(TraceOutline outline) => traceSpools.GetOrAdd(outline, _ => new());

    /// <summary>On rank 0 alone.</summary>
    public DataColumn ReadColumn(string path, ColumnQuery query) =>
        Once(columns, (path, query.Identity), () => SampleImport.Read(path, query));

    /// <summary>On rank 0 alone.</summary>
    public TraceFacts ReadTrace(string path, TraceQuery query) => Once(traces, (path, query.Identity), () =>
        Spooled(traceSpools, spool => TraceImport.Read(path, query, spool), facts => facts.Outline));

    /// <summary>On rank 0 alone.</summary>
    public TableCells ReadTable(string path, TableQuery query) => Once(tables, (path, query.Identity), () =>
        query switch
        {
            { Schedule: not null } => ScheduleImport.Read(path, query),
            { Part: null } => TableImport.Read(path, query),
            _ => NetworkImport.Read(path, Once(networks, path, () => NetworkDocument.Read(path)), query),
        });

    /// <summary>On rank 0 alone.</summary>
    public GraphFacts ReadGraph(string path, GraphQuery query) => Once(graphs, (path, query.Identity), () =>
        Spooled(graphSpools, spool => GraphImport.Read(path, query, spool), facts => facts.Outline));

    public void Dispose()
    {
        foreach (SpooledGraph spool in graphSpools.Values) spool.Dispose();
        foreach (SpooledTrace spool in traceSpools.Values) spool.Dispose();
    }

    public static T Once<TKey, T>(Dictionary<TKey, T> known, TKey key, Func<T> read) where TKey : notnull
    {
        if (!known.ContainsKey(key)) known[key] = read();
        return known[key];
    }

    /// <summary>Fills a new spool, and keeps it unless that fails or one with the same outline is here.</summary>
    static TFacts Spooled<TFacts, TOutline, TSpool>(
        ConcurrentDictionary<TOutline, TSpool> spools, Func<TSpool, TFacts> fill, Func<TFacts, TOutline> outlineOf)
        where TOutline : notnull
        where TSpool : IDisposable, new()
    {
        var spool = new TSpool();
        bool isKept = false;
        try
        {
            TFacts facts = fill(spool);
            isKept = spools.TryAdd(outlineOf(facts), spool);
            return facts;
        }
        finally
        {
            if (!isKept) spool.Dispose();
        }
    }
}
