namespace Pdes.Data;

/// <summary>The data files of one scenario. Rank 0 reads them from disk, and the others get them from it.</summary>
/// <param name="folder">What relative paths start from; null for a scenario that was packed, with its data.</param>
sealed class DataFiles(string? folder, PackedData data, DataShelf shelf) : IDataFiles
{
    public PackedData Data => data;

    /// <summary>The name of a scenario that is built into the program, and so has no folder.</summary>
    public string? Example { get; init; }

    public DataColumn Column(ColumnQuery query) =>
        DataShelf.Once(data.Columns, query.Identity, () => shelf.ReadColumn(PathOf(query), query));

    public (TraceFacts Facts, ITraceRows Rows) Trace(TraceQuery query)
    {
        TraceFacts facts = folder is null ? Packed(query) : Read(query);
        return (facts, shelf.SpoolOf(facts.Outline));
    }

    public TableCells Table(TableQuery query)
    {
        // A run that an earlier release began has its schedule as a plain list, and goes on with that.
        if (folder is null && !data.Tables.ContainsKey(query.Identity)) query = query with { Schedule = null };
        return DataShelf.Once(data.Tables, query.Identity, () => shelf.ReadTable(PathOf(query.Source), query));
    }

    public (GraphFacts Facts, IGraphLists Lists) Graph(GraphQuery query)
    {
        PackedGraph graph = DataShelf.Once(data.Graphs, query.Identity, () => Read(query));
        if (!shelf.Holds(graph.Facts.Outline))
        {
            string path = Whereabouts(graph.Path, query.Source);
            if (shelf.ReadGraph(path, query).Outline != graph.Facts.Outline) throw Changed(path);
        }

        return (graph.Facts, shelf.SpoolOf(graph.Facts.Outline));
    }

    PackedGraph Read(GraphQuery query)
    {
        string path = PathOf(query.Source);
        GraphFacts facts = shelf.ReadGraph(path, query);
        return new(Path.GetFullPath(path), facts);
    }

    TraceFacts Read(TraceQuery query)
    {
        string path = PathOf(query.Column);
        TraceFacts facts = shelf.ReadTrace(path, query);

        // The packed scenario will ask with its start filled in.
        data.Traces[(query with { Start = facts.Start }).Identity] = new(Path.GetFullPath(path), facts);
        return facts;
    }

    TraceFacts Packed(TraceQuery query)
    {
        if (data.Traces.TryGetValue(query.Identity, out PackedTrace? trace)) return OnShelf(trace, query);

        // Checkpoint format 2 knows a trace by its times as they are written.
        TraceQuery unshifted = query with { Start = null };
        trace = data.Traces.GetValueOrDefault(unshifted.Identity) ?? throw NotPacked(query.Column);
        decimal start = Decimals.Parse(query.Start) ?? 0;
        return OnShelf(trace, unshifted) with { Start = query.Start!, PlainStart = start, HoldsStart = true };
    }

    /// <summary>A checkpoint holds only a trace's path and outline, so rank 0 reads it again.</summary>
    TraceFacts OnShelf(PackedTrace trace, TraceQuery query)
    {
        if (shelf.Holds(trace.Facts.Outline)) return trace.Facts;

        string path = Whereabouts(trace.Path, query.Column);
        return shelf.ReadTrace(path, query).Outline == trace.Facts.Outline ? trace.Facts : throw Changed(path);
    }

    /// <summary>A study that has been moved is resumed from its new folder.</summary>
    static string Whereabouts(string savedPath, ColumnQuery query) =>
        File.Exists(savedPath) || !File.Exists(query.File) ? savedPath : query.File;

    static InvalidDataException Changed(string path) => new($"'{path}' has changed since the run began");

    string PathOf(ColumnQuery query)
    {
        string path = Path.Combine(folder ?? throw NotPacked(query), query.File.Replace('\\', '/'));
        if (Example is null || Path.IsPathRooted(path) || Path.Exists(path)) return path;
        throw new InvalidDataException($"there is no file '{path}' in the working folder, "
            + $"'{Environment.CurrentDirectory}', where a scenario that is built into the program looks. "
            + $"Run it from the file's folder, or give the path of a {Example}.toml that lies beside the file");
    }

    static InvalidDataException NotPacked(ColumnQuery query) => new($"'{query.File}' did not come with the scenario");
}
