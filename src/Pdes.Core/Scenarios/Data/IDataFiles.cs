namespace Pdes.Scenarios;

/// <summary>
/// The data files that a scenario names. Core itself opens no file. All methods throw
/// <see cref="InvalidDataException"/> with a message for the user.
/// </summary>
interface IDataFiles
{
    DataColumn Column(ColumnQuery query);

    (TraceFacts Facts, ITraceRows Rows) Trace(TraceQuery query);

    TableCells Table(TableQuery query);

    (GraphFacts Facts, IGraphLists Lists) Graph(GraphQuery query);
}

sealed record DataColumn(double[] Values, DataSummary Summary);

/// <summary>Times that never fall, of which only a part need be in memory.</summary>
interface ITraceRows
{
    void ReadTimes(long first, Span<double> times);

    void ReadSizes(long first, Span<int> sizes);

    void ReadServices(long first, Span<double> services);

    void ReadClasses(long first, Span<int> classes);

    /// <summary>The line of the file, or the number of the packet, that an arrival came from.</summary>
    long LineOf(long index);
}

/// <summary>What tells the rows of one trace from those of another.</summary>
/// <param name="LargestSize">Null if it has no sizes.</param>
sealed record TraceOutline(long Count, double First, double Last, ulong Hash, int? LargestSize)
{
    /// <summary>Null if it has no service times.</summary>
    public ServiceOutline? Services { get; init; }

    public bool HasClasses { get; init; }
}

sealed record ServiceOutline(double Least, double Mean);

/// <summary>All that is known of a trace before its rows are replayed.</summary>
/// <param name="Start">The key, with its default filled in.</param>
/// <param name="PlainStart">The start, if it and the times are plain numbers; otherwise 0.</param>
sealed record TraceFacts(TraceOutline Outline, DataSummary Summary, string Start, decimal PlainStart)
{
    /// <summary>
    /// Whether the start has yet to be taken from the times, as in a run that was begun by release 0.1.0.
    /// </summary>
    public bool HoldsStart { get; init; }

    public IReadOnlyList<string> Classes { get; init; } = [];
}
