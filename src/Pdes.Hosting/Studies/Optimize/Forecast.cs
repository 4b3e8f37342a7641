namespace Pdes.Hosting.Studies.Optimize;

/// <summary>
/// Guesses how designs near one would do, from those that change a single key. It only chooses what to run next, so
/// it is hopeful: effects may add, as waits do, or multiply, as losses do, and the better outcome counts.
/// </summary>
sealed class Forecast
{
    readonly Design centre;
    readonly Goal[] goals;
    readonly double[] atCentre;

    // By key: each change that was tried, with the value of each reading there.
    readonly (long Change, double[] Values)[][] probes;

    public Forecast(Candidate centre, Bench bench, Design[][] probesByKey)
    {
        this.centre = centre.Design;
        GoalReading[] readings = Array.FindAll(centre.Readings, one => one.Metric.Estimate.Value is not null);
        goals = Array.ConvertAll(readings, one => one.Goal);
        atCentre = ValuesOf(centre);
        probes = [.. probesByKey.Select((designs, key) => designs
            .Where(design => bench[design] is { Refusal: null })
            .Select(design => (design.Values[key] - centre.Design.Values[key], ValuesOf(bench[design]!)))
            .ToArray())];

        double[] ValuesOf(Candidate candidate)
        {
            var known =
                candidate.Readings.ToDictionary(one => (one.Goal, one.Period), one => one.Metric.Estimate.Value);
            return Array.ConvertAll(
                readings, one => known.GetValueOrDefault((one.Goal, one.Period)) ?? one.Metric.Estimate.Value!.Value);
        }
    }

    /// <summary>The greatest excess over a bound. It is negative if all goals should be met.</summary>
    public double Excess(Design design)
    {
        double[] sums = [.. atCentre], products = [.. atCentre];
        for (int key = 0; key < probes.Length; key++)
        {
            long change = design.Values[key] - centre.Values[key];
            if (change == 0 || probes[key] is []) continue;
            (long probed, double[] values) = probes[key].MinBy(probe => Math.Abs(probe.Change - change));
            for (int index = 0; index < sums.Length; index++)
            {
                double effect = (values[index] - atCentre[index]) * change / probed;
                sums[index] += effect;
                if (atCentre[index] > 0) products[index] *= Math.Max(0, 1 + effect / atCentre[index]);
                else products[index] = sums[index];
            }
        }

        double worst = double.NegativeInfinity;
        foreach ((int index, Goal goal) in goals.Index())
            worst = Math.Max(worst, Math.Min(goal.Excess(sums[index]), goal.Excess(products[index])));
        return worst;
    }
}
