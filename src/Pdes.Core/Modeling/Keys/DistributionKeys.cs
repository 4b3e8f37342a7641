namespace Pdes.Modeling;

/// <summary>Reads a table such as <c>{ dist = "erlang", k = 3, mean = 2 }</c>.</summary>
static class DistributionKeys
{
    static readonly string[] Known =
    [
        "constant", "exponential", "uniform", "erlang", "hyperexponential", "lognormal", "pareto", "weibull",
        "empirical",
    ];

    public static Distribution Read(ScenarioKeys keys)
    {
        string name = keys.Text("dist");
        switch (name.Trim().ToLowerInvariant())
        {
            case "constant":
                return Distribution.Constant(keys.Time("value"));
            case "exponential":
                double mean = Mean(keys);
                double shift = keys.Time("min", 0, keys.HasErrors ? double.MaxValue : mean, fallback: 0);
                return Distribution.Exponential(mean, Math.Min(mean, shift));
            case "uniform":
                double min = keys.Time("min");
                return Distribution.Uniform(min, keys.Time("max", min));
            case "erlang":
                return Distribution.Erlang((int)keys.Whole("k", 1, Distribution.MaxErlangPhases), Mean(keys));
            case "hyperexponential":
                return Distribution.Hyperexponential(Mean(keys), keys.Number("cv", 1, Distribution.MaxCv));
            case "lognormal":
                const double MinCv = 1 / Distribution.MaxCv;
                return Distribution.Lognormal(Mean(keys), keys.Number("cv", MinCv, Distribution.MaxCv));
            case "pareto":
                return Distribution.Pareto(Mean(keys), keys.NumberAbove("shape", 1));
            case "weibull":
                return Distribution.Weibull(Mean(keys), keys.Number("shape", Distribution.MinWeibullShape));
            case "empirical":
                return Distribution.Empirical((keys.Has("file") ? FromFile(keys) : Listed(keys)) ?? [1]);
            default:
                keys.RejectName("dist", name, "distribution", Known);
                keys.IgnoreUnknownKeys();
                return Distribution.Constant(1);
        }
    }

    static double Mean(ScenarioKeys keys) => keys.PositiveTime("mean");

    static double[]? Listed(ScenarioKeys keys)
    {
        if (keys.Has("values")) return keys.Numbers(keys.InSeconds("values"), 0, double.MaxValue);
        keys.Expected("values", null, "a list of numbers, unless 'file' is given");
        return null;
    }

    static double[]? FromFile(ScenarioKeys keys)
    {
        if (keys.Has("values")) keys.Reject("values", "give either 'values' or 'file', not both");
        return DataKeys.Column(keys);
    }
}
