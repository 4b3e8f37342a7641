using Pdes.Scenarios;

namespace Pdes.Modeling;

/// <summary>Reads a table such as <c>{ dist = "erlang", k = 3, mean = 2 }</c>.</summary>
static class DistributionKeys
{
    const double MinGammaCv = 0.001, MaxGammaCv = 10;

    // The share by which the cut may raise a normal's mean without a warning.
    const double HarmlessShift = 0.01;

    static readonly string[] Known =
    [
        "constant", "exponential", "uniform", "erlang", "hyperexponential", "lognormal", "pareto", "weibull",
        "triangular", "gamma", "normal", "empirical",
    ];

    public static Distribution Read(ScenarioKeys keys)
    {
        string name = keys.Text("dist");
        switch (name.Trim().ToLowerInvariant())
        {
            case "constant":
                return Distribution.Constant(keys.Time("value"));
            case "exponential":
                return Exponential(keys);
            case "uniform":
                double min = keys.Time("min");
                return Distribution.Uniform(min, keys.Time("max", min));
            case "erlang":
                return Distribution.Erlang((int)keys.Whole("k", 1, Distribution.MaxErlangPhases), Mean(keys));
            case "hyperexponential":
                return WithCv(keys, 1, Distribution.MaxCv, Distribution.Hyperexponential);
            case "lognormal":
                return WithCv(keys, 1 / Distribution.MaxCv, Distribution.MaxCv, Distribution.Lognormal);
            case "pareto":
                return Distribution.Pareto(Mean(keys), keys.NumberAbove("shape", 1));
            case "weibull":
                return Distribution.Weibull(Mean(keys), keys.Number("shape", Distribution.MinWeibullShape));
            case "triangular":
                return Triangular(keys);
            case "gamma":
                return Gamma(keys);
            case "normal":
                return Normal(keys);
            case "empirical":
                return EmpiricalKeys.Read(keys);
            default:
                keys.RejectName("dist", name, "distribution", Known);
                keys.IgnoreUnknownKeys();
                return Distribution.Constant(1);
        }
    }

    static double Mean(ScenarioKeys keys) => keys.PositiveTime("mean");

    static Distribution Exponential(ScenarioKeys keys)
    {
        double mean = OneOf(keys, "mean", "rate") == "rate" ? MeanFromRate(keys) : Mean(keys);
        double shift = keys.Time("min", 0, keys.HasErrors ? double.MaxValue : mean, fallback: 0);
        return Distribution.Exponential(mean, Math.Min(mean, shift));
    }

    static double MeanFromRate(ScenarioKeys keys)
    {
        double rate = keys.NumberAbove("rate", 0);
        double per = keys.Has("per") ? keys.PositiveTime("per") : 1;
        double mean = per / rate;
        if (mean is > 0 and <= double.MaxValue) return mean;
        keys.Reject("rate", $"is too {(mean > 0 ? "small" : "large")} to give a mean");
        return 1;
    }

    static Distribution Triangular(ScenarioKeys keys)
    {
        double min = keys.Time("min");
        double max = keys.Time("max", min);
        double mode = keys.Time("mode", min, keys.HasErrors ? double.MaxValue : max);
        return Distribution.Triangular(min, Math.Min(mode, max), max);
    }

    static Distribution Gamma(ScenarioKeys keys)
    {
        const double Least = Distribution.MinGammaShape, Most = Distribution.MaxGammaShape;
        string? given = OneOf(keys, "shape", "cv", "sd");
        if (given is null) keys.Expected("shape", null, "a number, unless 'cv' or 'sd' is given");
        if (given is null or "shape") return Distribution.Gamma(Mean(keys), keys.Number("shape", Least, Most));
        return WithCv(keys, MinGammaCv, MaxGammaCv,
            (mean, cv) => Distribution.Gamma(mean, Math.Clamp(1 / (cv * cv), Least, Most)));
    }

    static Distribution Normal(ScenarioKeys keys)
    {
        double mean = keys.Time("mean");
        double sd = keys.Time("sd");
        if (double.IsInfinity(mean + sd)) keys.Reject("sd", "is too large");
        if (keys.HasErrors) return Distribution.Constant(1);
        var normal = Distribution.Normal(mean, sd);
        if (normal.Mean > mean * (1 + HarmlessShift))
        {
            keys.Warn(FormattableString.Invariant(
                $"{keys.PathOf("mean")} is {mean:G6}, but the draws have a mean of {normal.Mean:G4}, ")
                + "as a normal is cut at 0. A gamma or a lognormal keeps the mean and the sd as given.");
        }

        return normal;
    }

    /// <summary>A law with a mean and a coefficient of variation, which may be written as <c>sd</c>.</summary>
    static Distribution WithCv(ScenarioKeys keys, double least, double most, Func<double, double, Distribution> make)
    {
        // The quotient's rounding must not refuse a value that is on a bound.
        const double Slack = 1 + 1e-12;
        double mean = Mean(keys);
        if (OneOf(keys, "cv", "sd") != "sd") return make(mean, keys.Number("cv", least, most));
        double sd = keys.PositiveTime("sd");
        double cv = sd / mean;
        if (!keys.HasErrors && (cv * Slack < least || cv > most * Slack))
        {
            keys.Reject("sd", $"must be from {Decimals.Text(least)} to {Decimals.Text(most)} times the mean, "
                + $"which is {Decimals.Text(mean)}, but is {Decimals.Text(sd)}");
        }

        return make(mean, Math.Clamp(cv, least, most));
    }

    /// <summary>The first of some alternatives that is written. Any further one is an error.</summary>
    static string? OneOf(ScenarioKeys keys, params string[] alternatives)
    {
        string[] given = Array.FindAll(alternatives, keys.Has);
        foreach (string extra in given.Skip(1)) keys.Reject(extra, $"give either '{given[0]}' or '{extra}', not both");
        return given.FirstOrDefault();
    }
}
