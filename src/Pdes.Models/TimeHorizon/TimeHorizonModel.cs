using Pdes.TimeParallel;

namespace Pdes.Models.TimeHorizon;

/// <summary>
/// Ziganurova and Shchur's model of a parallel simulation's local virtual times.
/// The metrics cover the second half of the steps.
/// </summary>
sealed class TimeHorizonModel : RealizationModel
{
    const int CurvePoints = 40, WidthSamples = 200;

    readonly int lps, steps, shortcuts;
    readonly bool isConservative;
    readonly CountLaw growth, sweeps;
    readonly Duration stride;
    readonly Tally rise, spread, spreadSamples, advanced;
    readonly (int Step, Tally Height, Tally Spread)[] curve;

    public TimeHorizonModel(ScenarioKeys keys)
    {
        lps = (int)keys.Whole("lps", 3, 10_000_000);
        steps = (int)keys.Whole("steps", 2, 100_000_000);
        Realizations = (int)keys.Whole("realizations", 1, 10_000_000, fallback: 1);
        shortcuts = (int)Math.Round(keys.Number("p", 0, 10, fallback: 0) * lps);
        isConservative = keys.Choice("rule", ["optimistic", "conservative"], fallback: 0) == 1;
        double q = keys.Number("q", 0.01, 1, fallback: isConservative ? 1 : null);
        growth = new(IsPoisson("growth"), mean: 1);
        sweeps = new(IsPoisson("rollbacks"), mean: 1 / q - 1);
        stride = keys.Define("rule", Distribution.Exponential(1));
        rise = NewTally();
        spread = NewTally();
        spreadSamples = NewTally();
        advanced = NewTally();
        curve = [.. StepsOfCurve(steps).Select(step => (step, NewTally(), NewTally()))];

        bool IsPoisson(string key) => keys.Choice(key, ["poisson", "geometric"], fallback: 0) == 0;
    }

    protected override int Realizations { get; }

    /// <summary>The whole numbers in one unit of virtual time.</summary>
    double Unit => isConservative ? stride.MeanTicks : 1;

    protected override void Realize(Recorder recorder, Func<bool> goOn)
    {
        var random = new RandomStream(Seed, 0);
        var graph = new Neighbourhood(lps, shortcuts, ref random);
        IProfile profile = isConservative
            ? new ConservativeProfile(graph, stride)
            : new OptimisticProfile(graph, growth, sweeps);
        int half = steps / 2;
        int stepsPerSample = Math.Max(1, half / WidthSamples);
        int stepsPerCheck = Math.Max(1, 200_000 / lps);
        int point = 0;
        for (int step = 1; step <= steps; step++)
        {
            if (step % stepsPerCheck == 0 && !goOn()) return;
            long free = profile.Step(ref random);
            if (step > half) recorder.Add(advanced, free);
            bool samplesWidth = step > half && (steps - step) % stepsPerSample == 0;
            if (!samplesWidth && step != half && step != curve[point].Step) continue;

            (Int128 sum, Int128 squares) = profile.Measure();
            if (step == half || step == steps) recorder.Add(rise, step == half ? -sum : sum);
            if (samplesWidth)
            {
                recorder.Add(spread, squares);
                recorder.Add(spreadSamples, 1);
            }

            if (step != curve[point].Step) continue;
            recorder.Add(curve[point].Height, sum);
            recorder.Add(curve[point].Spread, squares);
            point++;
        }
    }

    protected override void Summarize(Report report)
    {
        double size = lps * Unit;
        double measured = steps - steps / 2;
        report.Add("speed", report[rise].Per(report.Elapsed * (size * measured)));
        Estimate widthSquared = report[spread].Per(report[spreadSamples] * (size * size));
        report.Add("width_squared", widthSquared.Within(0, double.MaxValue));
        if (isConservative)
            report.Add("utilization", report[advanced].Per(report.Elapsed * (lps * measured)).Within(0, 1));
        PlotCurves(report, size);
    }

    void PlotCurves(Report report, double size)
    {
        double runs = report.Elapsed.Total;
        (int Step, double Height)[] heights = [(0, 0), .. curve.Select(point => (point.Step, Height(point.Height)))];
        var speeds = heights.Zip(heights.Skip(1), (before, now) =>
            ((double)now.Step, (now.Height - before.Height) / (now.Step - before.Step)));
        report.Plot("speed", "step", speeds);
        report.Plot("width_squared", "step", curve.Select(point => ((double)point.Step, WidthSquared(point.Spread))));

        double Height(Tally tally) => report[tally].Total / runs / size;

        double WidthSquared(Tally tally) => report[tally].Total / runs / (size * size);
    }

    /// <summary>Each a quarter past the last, or further if the run is long.</summary>
    static IEnumerable<int> StepsOfCurve(int steps)
    {
        int part = steps > 10_000 ? 3 : 5;
        List<int> points = [steps];
        while (points[^1] > 1 && points.Count < CurvePoints) points.Add(points[^1] - Math.Max(1, points[^1] / part));
        return points.Order();
    }
}
