namespace Pdes.Running;

/// <summary>How a metric and its interval developed, worked out afterwards from the first so many batches.</summary>
static class Convergence
{
    /// <summary>The names of its three series in a result.</summary>
    public const string Values = "convergence", Lows = "convergence_low", Highs = "convergence_high";

    const int Points = 16, MostTallies = 2000, MostCells = 100_000;

    public static IEnumerable<Series> Of(Report whole, bool countsSegments)
    {
        Model model = whole.Model;
        int batches = whole.Elapsed.Count;
        bool isLarge = model.TallyCount > MostTallies || model.CellCount > MostCells;
        if (whole.MainMetric is not { } metric || batches < Points || isLarge) return [];

        List<double> xs = [], values = [], lows = [], highs = [];
        for (int point = 1; point <= Points; point++)
        {
            (Ledger first, long end) = whole.Ledger.FirstBatches(batches * point / Points, whole.Reached);
            Estimate estimate = Report.Bare(model, first, end, whole.StandIns)[metric];
            if (estimate is not { Value: { } value, Low: { } low, High: { } high }) continue;
            xs.Add(countsSegments ? 100.0 * point / Points : model.Time.ToTime(end));
            values.Add(value);
            lows.Add(low);
            highs.Add(high);
        }

        if (xs.Count == 0) return [];
        return [Curve(Values, values), Curve(Lows, lows), Curve(Highs, highs)];

        Series Curve(string name, List<double> ys) =>
            new(name, countsSegments ? "% of the segments" : Series.ModelTime, [.. xs], [.. ys]);
    }
}
