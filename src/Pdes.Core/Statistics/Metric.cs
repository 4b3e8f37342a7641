namespace Pdes.Statistics;

sealed record Metric(string Name, Estimate Estimate, bool IsCount)
{
    /// <summary>Whether it is a length of time, in the scenario's unit.</summary>
    public bool IsTime { get; init; }

    /// <summary>Null unless the run was asked to keep it.</summary>
    public Evidence? Evidence { get; init; }

    /// <summary>Null where nothing is claimed: it has no interval, and nothing is wrong with that.</summary>
    public bool? IsTrusted
    {
        get
        {
            if (Estimate.Doubt != Doubt.None) return false;
            return Estimate.Low is null ? null : true;
        }
    }
}

/// <summary>A curve that a model reports.</summary>
sealed record Series(string Name, string XLabel, double[] X, double[] Y)
{
    /// <summary>The label of an axis that is in the scenario's unit of time.</summary>
    public const string ModelTime = "model time";

    public bool IsOverTime { get; init; }

    public Axes Axes { get; init; }

    public static Series Of(string name, string xLabel, IEnumerable<(double X, double Y)> points)
    {
        List<double> xs = [], ys = [];
        foreach ((double x, double y) in points)
        {
            if (!double.IsFinite(x) || !double.IsFinite(y)) continue;
            xs.Add(x);
            ys.Add(y);
        }

        return new(name, xLabel, [.. xs], [.. ys]);
    }
}
