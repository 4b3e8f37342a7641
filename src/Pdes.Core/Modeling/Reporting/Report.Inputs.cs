using Pdes.Fitting;

namespace Pdes.Modeling;

public sealed partial class Report
{
    /// <summary>
    /// Allows for fitted sources, and for rows that are drawn as if they were independent. A longer run changes
    /// neither, so this is left until the run has ended.
    /// </summary>
    internal Report WithDoubtsOfInputs()
    {
        foreach ((Distribution law, string note) in Model.DependentLaws)
        {
            Predicate<string> isSwayed = Model.MetricsSwayedBy(law);
            if (MarkAll(name => isSwayed(name) && !MetricNames.IsRate(name))) Note(note);
        }

        double? loss =
            metrics.Find(metric => MetricNames.IsLoss(metric.Name) && metric.Estimate.Value > 0)?.Estimate.Value;
        foreach (FitVerdict fit in Model.Fits.Select(lazy => lazy.Value))
        {
            Change(fit.Widened);
            if (fit.IsDoubtful) MarkAll(name => !MetricNames.IsRate(name));
            notes.AddRange(fit.Notes(loss));
        }

        if (Model.Fits is [{ Value.Losses: [_, ..] rungs }])
        {
            Plot("chance of a loss: the replay", "room", rungs.Select(rung => ((double)rung.Capacity!, rung.OfReplay)));
            Plot("chance of a loss: the fit", "room", rungs.Select(rung => ((double)rung.Capacity!, rung.OfFit)));
        }

        return this;
    }

    /// <summary>False if there was none to mark.</summary>
    bool MarkAll(Predicate<string> isMeant)
    {
        bool hasMarked = false;
        Change((name, estimate) =>
        {
            bool marks = isMeant(name) && estimate.High > estimate.Low;
            hasMarked |= marks;
            return marks ? estimate.With(Doubt.Inputs) : estimate;
        });
        return hasMarked;
    }

    void Change(Func<string, Estimate, Estimate> change) => Revise(
    [
        .. metrics.Select(metric => change(metric.Name, metric.Estimate)),
        .. periods.Select(period => change($"{period.Place}.{period.Measure.Name}", period.Measure.Estimate)),
    ]);
}
