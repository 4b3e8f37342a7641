using Pdes.Statistics;

namespace Pdes.Running;

/// <summary>How a metric and its interval developed, worked out afterwards from the first so many batches.</summary>
static class Convergence
{
    const int Points = 16, MostTallies = 2000;

    public static IEnumerable<Series> Of(Report whole, bool countsSegments)
    {
        (Model model, Ledger ledger, long reached, string? metric) = (whole.Model, whole.Ledger, whole.Reached, whole.MainMetric);
        int batches = whole.Elapsed.Count;
        if (metric is null || batches < Points || model.TallyCount > MostTallies) return [];
        var steps = new List<(double X, Estimate Estimate)>();
        for (int point = 1; point <= Points; point++)
        {
            (Ledger first, long end) = ledger.FirstBatches(batches * point / Points, reached);
            double x = countsSegments ? 100.0 * point / Points : model.Time.ToTime(end);
            if (Report.Bare(model, first, end)[metric] is { Value: not null, Low: not null, High: not null } estimate)
                steps.Add((x, estimate));
        }

        return steps.Count == 0 ? [] : [Line("convergence", estimate => estimate.Value), Line("convergence_low", estimate => estimate.Low), Line("convergence_high", estimate => estimate.High)];

        Series Line(string name, Func<Estimate, double?> pick) =>
            new(name, countsSegments ? "% of the segments" : "model time", [.. steps.Select(step => step.X)], [.. steps.Select(step => pick(step.Estimate)!.Value)]);
    }
}
