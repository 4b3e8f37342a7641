namespace Pdes.Fitting;

/// <summary>What a metric's name says of how it follows the bursts of the input.</summary>
static class MetricNames
{
    public static bool IsLoss(string metric) => metric.EndsWith("loss_probability", StringComparison.Ordinal);

    /// <summary>Whether it follows from the mean load, whatever the order of the arrivals.</summary>
    public static bool IsRate(string metric) => metric[(metric.LastIndexOf('.') + 1)..]
        is "throughput" or "goodput" or "utilization" or "max_utilization" or "arrivals" or "offered_load";
}
