using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using Pdes.Engines.TimeWarp;

namespace Pdes.Papers;

static class ZiganurovaShchur
{
    static readonly double[] Rates = [0.2, 0.225, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.7, 0.8];
    static readonly double[] Shown = [0.2, 0.3, 0.5, 0.8];

    static readonly (string Name, string Keys)[] Readings =
    [
        ("Poisson, Poisson", ""),
        ("geometric, geometric", "growth=geometric rollbacks=geometric"),
        ("Poisson, geometric", "rollbacks=geometric"),
        ("Poisson, Poisson, p = 0.1", "p=0.1"),
    ];

    public static IEnumerable<Block> Run(Lab lab)
    {
        Result[] AtEachRate(string keys) => [.. Rates.Select(q => Horizon(lab, $"q={q} {keys}"))];
        Result[][] byReading = [.. Readings.Select(reading => AtEachRate(reading.Keys))];
        Result[] ring = byReading[0];
        Result[] smallWorld = byReading[^1];

        foreach (Block block in SpeedsAndFits(byReading)) yield return block;
        yield return Widths(ring);
        yield return new Prose(
            "The paper calls both counts Poisson in one place and exponential in another. No reading gives both its "
            + "speeds and its q_c. The fits are of u0 (q - q_c)^nu over q from 0.2 to 0.8, with standard errors; "
            + "far from q_c they describe the curve and are not critical exponents.");

        yield return Rules(lab, ring, smallWorld);

        if (lab.Ranks > 1) yield return RealRuns(lab);
        yield return new Prose(
            "Real Time Warp runs, on two ranks or more, report their own profile. They lie above the paper's curve "
            + "at their q: its b is the rollbacks that each LP attempts in a step, while a real rollback is long "
            + "but rare, as only messages between ranks can be late.");
    }

    static IEnumerable<Block> SpeedsAndFits(Result[][] byReading)
    {
        Curve[] speeds = [.. Readings.Zip(byReading, (reading, runs) => SpeedCurve(reading.Name, runs))];
        var paper = new Curve("the paper's fit", [.. Rates.Select(q => new Point(q, PaperSpeed(q)))])
        {
            IsDashed = true,
        };

        static string[] Row(Curve curve) => [curve.Name, .. Speeds(curve), .. Fit(curve)];
        string[] published = [paper.Name, .. Speeds(paper), "1.26 ± 0.02", "0.136 ± 0.001", "1.78 ± 0.02"];
        yield return new Grid(
            ["speed; growth, rollbacks", .. Shown.Select(q => $"q = {q}"), "u0", "q_c", "nu"],
            [.. speeds.Select(Row), published]);
        yield return new Chart("Speed of the profile", "q", "speed", [.. speeds, paper]);
    }

    static Chart Widths(Result[] ring)
    {
        Curve[] widths = [.. Shown.Select(q => WidthCurve(q, At(q, ring)))];
        return new("Squared width on a ring", "step", "squared width", widths) { LogX = true, LogY = true };
    }

    static Grid Rules(Lab lab, Result[] ring, Result[] smallWorld)
    {
        Result Conservative(double p) => Horizon(lab, $"rule=conservative p={p}");
        static string[] Row(string name, Result run, string known = "") =>
            [name, $"{run.Value("speed"):0.0000}", $"{run.Value("width_squared"):0.0}", known];

        return new(["rule", "speed", "squared width", "known speed"],
        [
            Row("optimistic, q = 0.5, ring", At(0.5, ring)),
            Row("optimistic, q = 0.5, p = 0.1", At(0.5, smallWorld)),
            Row("conservative, ring", Conservative(0), known: "0.2465"),
            Row("conservative, p = 0.1", Conservative(0.1)),
        ]);
    }

    static Grid RealRuns(Lab lab)
    {
        string[] Row(int lps)
        {
            int end = lab.Size(40_000, 400_000) / lps;
            Result run = lab.Run("phold-zero", $"lps={lps} remote=1 end={end}", new TimeWarpProtocol());
            double q = TimeHorizon.Q(run.Engine.Figures);
            TimeHorizonResult? horizon = run.Engine.TimeHorizon;
            return
            [
                $"{lps} LPs", $"{run.Engine.Figures.MeanRollbackLength:0.00}", $"{q:0.00}",
                $"{horizon?.Speed:0.00}", $"{PaperSpeed(q):0.00}", $"{horizon?.WidthSquared:0.0}",
            ];
        }

        string[] headings =
        [
            "PHOLD under time-warp", "mean rollback length b", "q = 1/(1+b)",
            "speed", "paper's speed at q", "squared width",
        ];
        return new(headings, [Row(16), Row(64), Row(1024)]);
    }

    static Result Horizon(Lab lab, string keys)
    {
        string size = lab.Size("lps=1000 steps=6000 realizations=8", "lps=10000 steps=10000 realizations=1000");
        return lab.Run("time-horizon", $"{size} {keys}");
    }

    static Result At(double q, Result[] byRate) => byRate[Array.IndexOf(Rates, q)];

    static Curve SpeedCurve(string name, Result[] byRate)
    {
        static Point Speed(double q, Result run) =>
            new(q, run.Value("speed"), run.Estimate("speed").Low, run.Estimate("speed").High);
        return new(name, [.. Rates.Zip(byRate, Speed)]);
    }

    static Curve WidthCurve(double q, Result run)
    {
        IEnumerable<Point> points = run.Series
            .Where(series => series.Name == "width_squared")
            .SelectMany(width => width.X.Zip(width.Y, (step, value) => new Point(step, value)));
        return new($"q = {q}", [.. points]);
    }

    static IEnumerable<string> Speeds(Curve curve) =>
        curve.Points.Where(point => Shown.Contains(point.X)).Select(point => $"{point.Y:0.000}");

    static double Law(double q, double u0, double qc, double nu) => u0 * Math.Pow(Math.Max(0, q - qc), nu);

    static double PaperSpeed(double q) => Law(q, u0: 1.26, qc: 0.136, nu: 1.78);

    static IEnumerable<string> Fit(Curve curve)
    {
        IObjectiveModel objective = ObjectiveFunction.NonlinearModel(
            (parameters, q) => Law(q, u0: parameters[0], qc: parameters[1], nu: parameters[2]),
            Vector<double>.Build.DenseOfEnumerable(curve.Points.Select(point => point.X)),
            Vector<double>.Build.DenseOfEnumerable(curve.Points.Select(point => point.Y)));
        Vector<double> guess = Vector<double>.Build.Dense([1, 0.15, 1.2]);
        NonlinearMinimizationResult fit = new LevenbergMarquardtMinimizer().FindMinimum(objective, guess);
        return fit.MinimizingPoint.Select((value, index) => $"{value:0.000} ± {fit.StandardErrors?[index]:0.000}");
    }
}
