namespace Pdes.Statistics;

sealed record Metric(string Name, Estimate Estimate, bool IsCount);

/// <summary>A curve that a model reports.</summary>
sealed record Series(string Name, string XLabel, double[] X, double[] Y);
