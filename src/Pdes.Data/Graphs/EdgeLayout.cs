using Pdes.Data.Tables;

namespace Pdes.Data.Graphs;

/// <summary>How an edge list is laid out, as its first lines show. Columns count from 0.</summary>
sealed record EdgeLayout(Separator Separator, int Width, int From, int To)
{
    public int? Weight { get; init; }

    public Row? Header { get; init; }

    public bool HasNames { get; init; }

    /// <summary>Above this line are only titles, comments and the header.</summary>
    public long FirstLine { get; init; }

    /// <summary>
    /// A first row of names that could be a header or an edge. Whether its names come again settles that.
    /// </summary>
    public Row? OpenRow { get; init; }

    public bool HasNumberedEnds(Row row) =>
        NodeIds.NumberOf(row[From]) is not null && NodeIds.NumberOf(row[To]) is not null;

    public bool HasBothEnds(Row row) => !row[From].IsEmpty && !row[To].IsEmpty;
}
