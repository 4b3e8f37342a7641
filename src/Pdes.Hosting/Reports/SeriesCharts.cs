using Pdes.Hosting.Documents;

namespace Pdes.Hosting.Reports;

/// <summary>The charts of a result's series.</summary>
static class SeriesCharts
{
    /// <summary>Null if the run was too short or too large to have one.</summary>
    public static Chart? ConvergenceOf(Result result)
    {
        if (Named(Convergence.Values) is not { } values || result.Find(result.MainMetric) is not { } main) return null;
        if ((Named(Convergence.Lows)?.Y, Named(Convergence.Highs)?.Y) is not ({ } low, { } high)) return null;
        Scale xScale = XScale(result, values);
        Scale yScale = result.Times().ScaleOf(main);
        Point PointAt(double x, int index) =>
            new(x / xScale.Size, values.Y[index], low[index], high[index]) { IsDoubtful = main.IsTrusted == false };
        Curve curve = new Curve("", [.. values.X.Select(PointAt)]).InUnitsOf(yScale.Size);
        return new("Convergence, with the 95% interval", xScale.Label(values.XLabel), yScale.Label(main.Name), [curve]);

        Series? Named(string name) => result.Series.FirstOrDefault(series => series.Name == name);
    }

    public static IEnumerable<Chart> OfModel(Result result) => result.Series
        .Where(series => series.Name is not (Convergence.Values or Convergence.Lows or Convergence.Highs))
        .GroupBy(series => NameRules.PartsOf(series).What)
        .Select(same => ChartOf(same.Key, [.. same], result));

    static Chart ChartOf(string what, Series[] all, Result result)
    {
        Series first = all[0];
        Scale scale = XScale(result, all);
        Scale yScale = first.Axes.HasFlag(Axes.TimeY)
            ? result.Times().ScaleFor(all.SelectMany(series => series.Y).Cast<double?>())
            : Scale.Plain;
        Point PointOf(double x, double y) => new(x / scale.Size, y / yScale.Size);
        Curve CurveOf(Series series) => new(NameRules.PartsOf(series).Where, [.. series.X.Zip(series.Y, PointOf)]);
        string title = NameRules.IsTail(first) ? $"Distribution of the {first.XLabel}" : what;
        if (first.Axes.HasFlag(Axes.TimeY)) title = $"The {what} against the {first.XLabel}";
        return new(title, scale.Label(first.XLabel), yScale.Label(what), Array.ConvertAll(all, CurveOf))
        {
            LogY = NameRules.IsTail(first) || first.Axes.HasFlag(Axes.LogY),
            LogX = NameRules.IsOverSteps(first) || first.Axes.HasFlag(Axes.LogX),
        };
    }

    static Scale XScale(Result result, params Series[] all) => NameRules.IsOverTime(all[0])
        ? result.Times().ScaleFor(all.SelectMany(series => series.X).Cast<double?>())
        : Scale.Plain;
}
