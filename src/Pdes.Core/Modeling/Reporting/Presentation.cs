namespace Pdes.Modeling;

/// <summary>A measure of a place over one period of a cycle.</summary>
sealed record PeriodValue(string Place, double From, double To, Metric Measure);

sealed record NetworkNode(string Name, double? Load, string Detail);

/// <summary>A null end is the outside.</summary>
sealed record NetworkEdge(string? From, string? To, string Label);

/// <summary>A node on a map. Unless all nodes have a place, the report lays them out.</summary>
/// <param name="Place">From left to right and from the bottom up, on any scale.</param>
public readonly record struct MapNode(string Name, (double X, double Y)? Place = null);

/// <summary>A link on a map, between the indices of two nodes.</summary>
/// <param name="Load">From 0 to 1.</param>
/// <param name="Loses">Whether anything was lost there.</param>
public readonly record struct MapLink(int From, int To, double Load, bool Loses = false);

// What follows may be large, so it is gone through only for a result that is shown or saved.

/// <param name="IsToScale">Whether the places are geographic, so that the drawing must keep their proportions.</param>
sealed record NetworkMap(IEnumerable<MapNode> Nodes, IEnumerable<MapLink> Links, bool IsToScale);

sealed record Ranking(string Title, string Measure, IEnumerable<(string Label, double Value)> Items);

/// <param name="Rows">The bytes of each, which hold until the next.</param>
sealed record ReportTable(RecordShape Shape, IEnumerable<byte[]> Rows);
