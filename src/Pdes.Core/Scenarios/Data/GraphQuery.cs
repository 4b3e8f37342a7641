namespace Pdes.Scenarios;

/// <summary>What becomes of an edge that is listed again.</summary>
enum Duplicates
{
    First,
    Sum,
    Keep,
}

/// <summary>An edge list, as a scenario asks for it. What is null is found from the file.</summary>
sealed record GraphQuery(ColumnQuery Source, bool IsDirected)
{
    public string? From { get; init; }

    public string? To { get; init; }

    public string? Weight { get; init; }

    public bool? HasHeader { get; init; }

    /// <summary>Whether ids are text, even those that look like numbers.</summary>
    public bool? HasNames { get; init; }

    /// <summary>Whether each end has ids of its own.</summary>
    public bool? IsBipartite { get; init; }

    /// <summary>Null keeps the first, unless their weights differ.</summary>
    public Duplicates? Duplicates { get; init; }

    /// <inheritdoc cref="ColumnQuery.Identity"/>
    public string Identity => Source.Identity + ColumnQuery.Join(
        ("directed", IsDirected), ("from", From), ("to", To), ("weight", Weight), ("header", HasHeader),
        ("names", HasNames), ("duplicates", Duplicates), ("bipartite", IsBipartite));
}

/// <summary>What tells one graph from another.</summary>
/// <param name="Arcs">The length of all lists of neighbours together.</param>
/// <param name="Letters">The length of all names together.</param>
sealed record GraphOutline(int Nodes, long Arcs, long Letters, bool HasWeights, ulong Hash);

sealed record GraphFacts(GraphOutline Outline, DataSummary Summary);

/// <summary>A graph's lists, end to end. Each list of starts has one more, where the last node's part ends.</summary>
interface IGraphLists
{
    IStoredValues<long> Starts { get; }

    IStoredValues<int> Neighbours { get; }

    IStoredValues<double> Weights { get; }

    IStoredValues<long> NameStarts { get; }

    IStoredValues<char> Letters { get; }
}
