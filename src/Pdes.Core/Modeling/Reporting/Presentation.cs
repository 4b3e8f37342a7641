namespace Pdes.Modeling;

/// <summary>A measure of a place over one period of a cycle.</summary>
sealed record PeriodValue(string Place, double From, double To, Metric Measure);

sealed record NetworkNode(string Name, double? Load, string Detail);

/// <summary>A null end is the outside.</summary>
sealed record NetworkEdge(string? From, string? To, string Label);
