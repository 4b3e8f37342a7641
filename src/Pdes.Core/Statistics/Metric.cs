namespace Pdes.Statistics;

sealed record Metric(string Name, Estimate Estimate, bool IsCount);
