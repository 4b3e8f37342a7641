using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Pdes.Hosting.Studies.Fit;

/// <summary>A distribution with its keys.</summary>
/// <param name="ShareBelow">The share of its draws below a value.</param>
sealed record Law(string Name, double Mean, Func<double, double> ShareBelow, params (string Key, double Value)[] Keys)
{
    public TableNode Table => TomlText.Table(
        [("dist", new TextNode(Name)), .. Keys.Select(key => (key.Key, (Node)TomlText.Number(key.Value, DigitsOf)))]);

    /// <summary>Bounds that lie close together need more.</summary>
    int DigitsOf => Keys.Length > 1 && Keys.Max(key => key.Value) < 1.1 * Keys.Min(key => key.Value) ? 9 : 5;
}

/// <summary>The laws of one kind, by some free numbers that are all 0 at a first guess.</summary>
/// <param name="Parameters">All that it takes from the data.</param>
sealed record LawFamily(int Free, int Parameters, Func<double[], Law> Make);

/// <summary>Our distributions. Those whose likeliest mean is the column's own keep that exactly.</summary>
static class Families
{
    public static IEnumerable<LawFamily> For(Tallied values)
    {
        (double mean, double cv) = (values.Mean, Math.Max(values.Deviation / values.Mean, 1e-3));
        (double least, double width) = (values.Least, values.Greatest - values.Least);
        static double Scaled(double guess, double by, double min, double max) =>
            Math.Clamp(guess * Math.Exp(by), min, max);
        double Near(double by) => mean * Math.Exp(Math.Clamp(by * Math.Min(1, cv), -30, 30));
        double Shift(double by) => Math.Clamp(least + by * (mean - least) / 10, 0, (least + mean) / 2);
        double GammaShape(double by) =>
            Scaled(1 / (cv * cv), by, Distribution.MinGammaShape, Distribution.MaxGammaShape);
        double WeibullShape(double by) => Scaled(Math.Pow(cv, -1.086), by, Distribution.MinWeibullShape, 1e4);
        double ParetoLeast(double by) =>
            Scaled(Math.Max(least, mean / 100), by * Math.Min(1, cv) / 10, mean * 1e-9, mean);
        double ParetoShape(double by) => 1 + Scaled(least / (mean - least) + 0.05, by, 0.01, 1e5);
        double Middle(double by) => Math.Max(0, mean + by * values.Deviation);
        double Spread(double by) => values.Deviation * Math.Exp(Math.Clamp(by, -9, 9));
        (double Min, double Max) Bounds(double[] free) => (
            Math.Clamp(least + free[0] * width / 10, 0, mean),
            Math.Max(mean, least + width + free[1] * width / 10) + width * 1e-9);

        yield return new(0, 1, _ => Exponential(mean, 0));
        yield return new(1, 2, free => Exponential(mean, Shift(free[0])));
        yield return new(1, 2, free => Gamma(mean, GammaShape(free[0])));
        yield return new(1, 2, free => Hyperexponential(mean, 1 + Scaled(Math.Max(cv - 1, 0.05), free[0], 0, 1000)));
        yield return new(2, 2, free => Lognormal(Near(free[0]), Scaled(cv, free[1], 1e-4, 1000)));
        yield return new(2, 2, free => Weibull(Near(free[0]), WeibullShape(free[1])));
        yield return new(2, 2, free => Pareto(ParetoLeast(free[0]), ParetoShape(free[1])));
        yield return new(2, 2, free => CutNormal(Middle(free[0]), Spread(free[1])));
        yield return new(2, 2, free => Uniform(Bounds(free)));
        yield return new(3, 3, free => Triangular(Bounds(free), 3 * mean - 2 * least - width + free[2] * width / 3));
    }

    public static Law Erlang(double mean, int phases) =>
        Gamma(mean, phases) with { Name = "erlang", Keys = [("k", phases), ("mean", mean)] };

    static Law Exponential(double mean, double min) => new(
        "exponential", mean, value => value <= min ? 0 : 1 - Math.Exp((min - value) / (mean - min)),
        min > 0 ? [("mean", mean), ("min", min)] : [("mean", mean)]);

    static Law Gamma(double mean, double shape) => new(
        "gamma", mean, value => SpecialFunctions.GammaLowerRegularized(shape, value * shape / mean),
        ("mean", mean), ("cv", 1 / Math.Sqrt(shape)));

    static Law Hyperexponential(double mean, double cv)
    {
        double first = (1 + Math.Sqrt((cv * cv - 1) / (cv * cv + 1))) / 2;
        double Beyond(double chance, double value) => chance * Math.Exp(-2 * chance * value / mean);
        double Below(double value) => 1 - Beyond(first, value) - Beyond(1 - first, value);
        return new("hyperexponential", mean, Below, ("mean", mean), ("cv", cv));
    }

    static Law Lognormal(double mean, double cv)
    {
        double variance = Math.Log(1 + cv * cv);
        return new(
            "lognormal", mean, value => LogNormal.CDF(Math.Log(mean) - variance / 2, Math.Sqrt(variance), value),
            ("mean", mean), ("cv", cv));
    }

    static Law Weibull(double mean, double shape)
    {
        double scale = mean / SpecialFunctions.Gamma(1 + 1 / shape);
        return new(
            "weibull", mean, value => 1 - Math.Exp(-Math.Pow(value / scale, shape)), ("mean", mean), ("shape", shape));
    }

    static Law Pareto(double least, double shape)
    {
        double mean = least * shape / (shape - 1);
        double Below(double value) => value <= least ? 0 : 1 - Math.Pow(least / value, shape);
        return new("pareto", mean, Below, ("mean", mean), ("shape", shape));
    }

    static Law CutNormal(double mean, double sd)
    {
        double cut = Normal.CDF(mean, sd, 0);
        return new(
            "normal", Distribution.Normal(mean, sd).Mean, value => (Normal.CDF(mean, sd, value) - cut) / (1 - cut),
            ("mean", mean), ("sd", sd));
    }

    static Law Uniform((double Min, double Max) bounds) => new(
        "uniform", (bounds.Min + bounds.Max) / 2, value => ContinuousUniform.CDF(bounds.Min, bounds.Max, value),
        ("min", bounds.Min), ("max", bounds.Max));

    static Law Triangular((double Min, double Max) bounds, double guess)
    {
        (double min, double max) = bounds;
        double mode = Math.Clamp(guess, min, max);
        return new(
            "triangular", (min + mode + max) / 3, value =>
                MathNet.Numerics.Distributions.Triangular.CDF(min, max, mode, value),
            ("min", min), ("mode", mode), ("max", max));
    }
}
