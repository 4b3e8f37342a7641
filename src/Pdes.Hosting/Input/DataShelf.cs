using System.Collections.Concurrent;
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

    public void Dispose()
    {
        foreach (SpooledTrace spool in spools.Values) spool.Dispose();
    }
}
