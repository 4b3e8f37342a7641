using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Pdes.Engines.TimeWarp;

namespace Pdes.Papers;

static class ZiganurovaShchur
{
    static readonly double[] Rates = [0.2, 0.225, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8], Shown = [0.2, 0.3, 0.5, 0.8];

    static readonly (string Name, string Keys)[] Readings =
    [
        ("Poisson, Poisson", ""),
        ("geometric, geometric", "growth=geometric rollbacks=geometric"),
        ("Poisson, geometric", "rollbacks=geometric"),
        ("Poisson, Poisson, p = 0.1", "p=0.1"),
    ];

    public static IEnumerable<Block> Run(Lab lab)
    {
        string size = lab.Size("lps=1000 steps=6000 realizations=8", "lps=10000 steps=10000 realizations=1000");
        RunResult[][] runs = [.. Readings.Select(reading => Rates.Select(q => lab.Run("time-horizon", $"{size} q={q} {reading.Keys}", new())).ToArray())];
        Curve[] speeds = [.. Readings.Select((reading, index) => new Curve(reading.Name, [.. Rates.Zip(runs[index], (q, run) => new Point(q, run.Value("speed"), run["speed"].Low, run["speed"].High))]))];
        var paper = new Curve("the paper's fit", [.. Rates.Select(q => new Point(q, Law([1.26, 0.136, 1.78], q)))]);
        yield return new Grid(
            ["speed; growth, rollbacks", .. Shown.Select(q => $"q = {q}"), "u0", "q_c", "nu"],
            [.. speeds.Select(curve => (string[])[curve.Name, .. Speeds(curve), .. Fit(curve)]), [paper.Name, .. Speeds(paper), "1.26 ± 0.02", "0.136 ± 0.001", "1.78 ± 0.02"]]);
        yield return new Chart("Speed of the profile", "q", "speed", [.. speeds, paper]);
        yield return new Chart("Squared width on a ring", "step", "squared width", [.. Shown.Select(q => WidthCurve(q, runs[0][Array.IndexOf(Rates, q)]))]) { LogX = true, LogY = true };
        yield return new Prose("The paper calls both counts Poisson in one place and exponential in another. No reading gives both its speeds and its q_c. The fits are of "
            + "u0 (q - q_c)^nu over q from 0.2 to 0.8, with standard errors; far from q_c they describe the curve and are not critical exponents.");

        RunResult Conservative(double p) => lab.Run("time-horizon", $"{size} rule=conservative p={p}", new());
        string[] Row(string name, RunResult run, string known) => [name, $"{run.Value("speed"):0.0000}", $"{run.Value("width_squared"):0.0}", known];
        int half = Array.IndexOf(Rates, 0.5);
        yield return new Grid(["rule", "speed", "squared width", "known speed"],
        [
            Row("optimistic, q = 0.5, ring", runs[0][half], ""), Row("optimistic, q = 0.5, p = 0.1", runs[3][half], ""),
            Row("conservative, ring", Conservative(0), "0.2465"), Row("conservative, p = 0.1", Conservative(0.1), ""),
        ]);

        if (lab.Ranks > 1) yield return RealRuns(lab);
        yield return new Prose("Real Time Warp runs, on two ranks or more, report their own profile. They lie above the paper's curve at their q: its b is the rollbacks that each LP "
            + "attempts in a step, while a real rollback is long but rare, as only messages between ranks can be late.");
    }

    static Grid RealRuns(Lab lab) => new(["PHOLD under time-warp", "mean rollback length b", "q = 1/(1+b)", "speed", "paper's speed at q", "squared width"],
    [
        .. from lps in (int[])[16, 64, 1024]
           let run = lab.Run("phold-zero", $"lps={lps} remote=1 end={lab.Size(40_000, 400_000) / lps}", new(new TimeWarpProtocol()))
           let q = TimeHorizon.Q(run.Figures)
           let horizon = run.Findings as TimeHorizon
           select new[] { $"{lps} LPs", $"{run.Figures.MeanRollbackLength:0.00}", $"{q:0.00}", $"{horizon?.Speed:0.00}", $"{Law([1.26, 0.136, 1.78], q):0.00}", $"{horizon?.WidthSquared:0.0}" },
    ]);

    static Curve WidthCurve(double q, RunResult run) =>
        new($"q = {q}", [.. run.Series.Where(series => series.Name == "width_squared").SelectMany(width => width.X.Zip(width.Y, (step, value) => new Point(step, value)))]);

    static IEnumerable<string> Speeds(Curve curve) => curve.Points.Where(point => Shown.Contains(point.X)).Select(point => $"{point.Y:0.000}");

    static double Law(ReadOnlySpan<double> parameters, double q) => parameters[0] * Math.Pow(Math.Max(0, q - parameters[1]), parameters[2]);

    static IEnumerable<string> Fit(Curve curve)
    {
        IObjectiveModel objective = ObjectiveFunction.NonlinearModel(
            (parameters, q) => Law(parameters.ToArray(), q),
            Vector<double>.Build.DenseOfEnumerable(curve.Points.Select(point => point.X)),
            Vector<double>.Build.DenseOfEnumerable(curve.Points.Select(point => point.Y)));
        NonlinearMinimizationResult fit = new LevenbergMarquardtMinimizer().FindMinimum(objective, Vector<double>.Build.Dense([1, 0.15, 1.2]));
        return fit.MinimizingPoint.Select((value, index) => $"{value:0.000} ± {fit.StandardErrors?[index]:0.000}");
    }
}
